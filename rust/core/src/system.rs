//! What the operating system says of the memory, the cores and the processor time of this process.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use sysinfo::System;

/// How long an answer stands. Reading the system's files takes longer than many a count.
const FRESH: Duration = Duration::from_millis(20);

/// An answer of the system, and when it was given.
struct Recent(Mutex<Option<(Instant, usize)>>);

impl Recent {
    fn get_or(&self, ask: fn() -> usize) -> usize {
        // A lock that is busy, perhaps since before a fork, is not worth waiting for.
        let Ok(mut last) = self.0.try_lock() else { return ask() };
        last.take_if(|(time, _)| time.elapsed() > FRESH);
        last.get_or_insert_with(|| (Instant::now(), ask())).1
    }
}

/// Those that the process may use.
pub(crate) fn cores() -> usize {
    static CORES: Recent = Recent(Mutex::new(None));
    CORES.get_or(|| std::thread::available_parallelism().map_or(1, NonZero::get))
}

/// The bytes that can be used before the machine, or a control group of this process, runs out.
pub(crate) fn free_bytes() -> usize {
    static FREE: Recent = Recent(Mutex::new(None));
    FREE.get_or(measure_free_bytes)
}

fn measure_free_bytes() -> usize {
    let mut system = System::new();
    system.refresh_memory();
    let machine = match system.available_memory() {
        0 => u64::MAX, // The system does not tell.
        free => free,
    };
    let groups = room_in_control_groups(&|path| std::fs::read_to_string(path).ok());
    usize::try_from(machine.min(groups.unwrap_or(u64::MAX))).unwrap_or(usize::MAX)
}

/// The names that one version of Linux's control groups uses.
struct Hierarchy {
    /// As `/proc/self/cgroup` lists it. Version 2 lists none.
    controller: &'static str,
    file_system: &'static str,
    limits: &'static [&'static str],
    /// The entries of `memory.stat` that cannot give way, as file caches do.
    resident: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "memory",
        file_system: "cgroup",
        limits: &["memory.limit_in_bytes"],
        resident: ["total_rss", "total_shmem"],
    },
    Hierarchy {
        controller: "",
        file_system: "cgroup2",
        limits: &["memory.max", "memory.high"],
        resident: ["anon", "shmem"],
    },
];

type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The least room in the process's own group and in those above it. A job scheduler limits one of
/// these, and a container the topmost.
fn room_in_control_groups(read: Reader) -> Option<u64> {
    let (groups, mounts) = (read(Path::new("/proc/self/cgroup"))?, read(Path::new("/proc/self/mountinfo"))?);
    let rooms = HIERARCHIES.iter().filter_map(|hierarchy| {
        let (top, own) = hierarchy.locate(&groups, &mounts)?;
        own.ancestors().filter_map(|group| hierarchy.room(&top.join(group), read)).min()
    });
    rooms.min()
}

impl Hierarchy {
    /// The folder at which the hierarchy is mounted, and the process's group within that.
    fn locate(&self, groups: &str, mounts: &str) -> Option<(PathBuf, PathBuf)> {
        let has_controller = |list: &str| list.split(',').any(|name| name == self.controller);
        let group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            has_controller(controllers).then_some(Path::new(group))
        })?;
        mounts.lines().find_map(|line| {
            let (place, kind) = line.split_once(" - ")?;
            let is_ours = kind.split(' ').next() == Some(self.file_system)
                && (self.controller.is_empty() || kind.split(' ').any(has_controller));
            let mut fields = place.split(' ').skip(3);
            let (root, top) = (fields.next()?, fields.next()?);
            is_ours.then(|| (top.into(), group.strip_prefix(root).unwrap_or(Path::new("")).into()))
        })
    }

    fn room(&self, folder: &Path, read: Reader) -> Option<u64> {
        let limits = self.limits.iter().filter_map(|name| read(&folder.join(name))?.trim().parse().ok());
        // Version 1 spells "no limit" as a number near 2^63.
        let limit: u64 = limits.min().filter(|&limit| limit < 1 << 62)?;
        let statistics = read(&folder.join("memory.stat")).unwrap_or_default();
        let entries = statistics.lines().filter_map(|line| line.split_once(' '));
        let resident = entries.filter(|(name, _)| self.resident.contains(name));
        Some(limit.saturating_sub(resident.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum()))
    }
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. Beyond that, allocations fail.
#[cfg(unix)]
pub(crate) fn address_room() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};

    // Each limit, with the field of `statm` that it applies to.
    let rooms = [(Resource::As, 0), (Resource::Data, 5)].into_iter().filter_map(|(resource, field)| {
        let limit = usize::try_from(getrlimit(resource).current?).ok()?;
        let sizes = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
        let pages: usize = sizes.split(' ').nth(field).and_then(|pages| pages.parse().ok()).unwrap_or(0);
        Some(limit.saturating_sub(pages * rustix::param::page_size()))
    });
    rooms.min()
}

#[cfg(not(unix))]
pub(crate) fn address_room() -> Option<usize> {
    None
}

/// The time that all threads of the process have computed for, where the system tells.
#[cfg(unix)]
pub(crate) fn processor_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok()
}

#[cfg(not(unix))]
pub(crate) fn processor_time() -> Option<Duration> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(files: &[(&str, &str)]) -> Option<u64> {
        room_in_control_groups(&|path| {
            files.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.to_string())
        })
    }

    #[test]
    fn a_job_is_limited_by_a_group_above_its_own() {
        let files = [
            ("/proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("/proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"),
            ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "1000\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.stat", "anon 300\nfile 650\nshmem 50\nanon_thp 200\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "9000\n"),
        ];
        assert_eq!(room(&files), Some(650));
        assert_eq!(room(&files[..3]), None);
    }

    #[test]
    fn version_1_is_found_among_other_mounts_and_below_a_containers_root() {
        let mounts = "33 32 0:30 /box /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      36 32 0:33 /box /cg/memory rw - cgroup cgroup rw,memory\n\
                      42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n";
        let files = [
            ("/proc/self/cgroup", "5:cpu:/box\n4:memory:/box/unit\n0::/\n"),
            ("/proc/self/mountinfo", mounts),
            ("/cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/cg/memory/unit/memory.limit_in_bytes", "500\n"),
            ("/cg/memory/unit/memory.stat", "rss 1\ntotal_rss 120\n"),
        ];
        assert_eq!(room(&files), Some(380));
        assert_eq!(room(&files[..3]), None);
    }
}
