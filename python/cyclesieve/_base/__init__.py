"""What every layer needs: checks on arguments, the names of options, warnings, units and polling."""
