//! Decides how much memory a count may use, refuses early what does not fit, and ends a count that
//! has come to hold more.

pub(crate) mod allocator;

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bytemuck::Zeroable;

use crate::error::{Error, Result};
use crate::system;

/// Assumed to be free, so that small calls need not ask the system.
const SURELY_FREE: usize = 16 << 20;

/// So many bytes are not even compared with a cap on the address space. The allocator's reserve covers them.
const NEGLIGIBLE: usize = 1 << 16;

/// Small values, which no engine plans for, may exceed the caller's limit by this and an eighth.
const LEEWAY: usize = 1 << 20;

/// The address space for each thread after the first. glibc sets 64 MB aside for a thread's heap.
const THREAD_ROOM: usize = 256 << 20;

/// The bytes that a table may take, for one that is written to where nothing can fail.
#[derive(Clone, Debug, Default)]
pub(crate) struct Quota {
    pub bytes: usize,
    is_given: bool,
    is_exceeded: Arc<AtomicBool>,
}

impl Quota {
    /// Says what has been reached.
    pub fn describe(&self) -> String {
        match self.bytes {
            usize::MAX => "the system refused more".into(),
            bytes if self.is_given => format!("memory_limit is {}", readable(bytes)),
            bytes => format!("the free memory allows {}", readable(bytes)),
        }
    }

    /// Ends the count at its next look at the watch.
    pub fn exceed(&self) {
        self.is_exceeded.store(true, Relaxed);
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    /// The caller's limit, if there is one. Unlike [`Self::limit`], it takes no time to find.
    pub given: Option<usize>,
    found: OnceCell<usize>,
    address_room: OnceCell<Option<usize>>,
    /// The bytes set aside for the result.
    claimed: Cell<usize>,
    /// The bytes that the caller's limit leaves out, or `None` while it does not apply.
    exempt: Cell<Option<usize>>,
    /// The allocator's shortages that came before this count.
    shortages: Cell<usize>,
    has_exceeded_quota: Arc<AtomicBool>,
}

impl Memory {
    pub fn new(given: Option<usize>) -> Self {
        allocator::keep_reserve();
        let shortages = Cell::new(allocator::shortages());
        Self { given, shortages, ..Self::default() }
    }

    /// The caller's limit, or else three quarters of what is free.
    pub fn limit(&self) -> usize {
        self.given.map_or_else(|| self.default_limit(), |given| given.min(self.addressable()))
    }

    fn default_limit(&self) -> usize {
        let find = || (system::free_bytes() / 4 * 3).max(SURELY_FREE).min(self.addressable());
        *self.found.get_or_init(find)
    }

    /// What a cap on the address space leaves, if there is one.
    fn address_room(&self) -> Option<usize> {
        *self.address_room.get_or_init(system::address_room)
    }

    /// Gaps, and the heaps of threads, take address space too.
    fn addressable(&self) -> usize {
        self.address_room().map_or(usize::MAX, |room| room / 8 * 5)
    }

    pub fn most_threads(&self) -> usize {
        self.address_room().map_or(usize::MAX, |room| 1 + room / THREAD_ROOM)
    }

    pub fn quota(&self, bytes: usize) -> Quota {
        Quota { bytes, is_given: self.given == Some(bytes), is_exceeded: self.has_exceeded_quota.clone() }
    }

    pub fn claim(&self, bytes: usize) {
        self.claimed.set(bytes);
    }

    pub fn claimed(&self) -> usize {
        self.claimed.get()
    }

    pub fn unclaimed(&self) -> usize {
        self.limit().saturating_sub(self.claimed.get())
    }

    /// What remains of the caller's limit, if there is one.
    pub fn remaining(&self) -> Option<usize> {
        self.given.map(|_| self.unclaimed())
    }

    /// A few megabytes, if `bytes` are no more and nobody has set a limit.
    pub fn surely_free(&self, bytes: usize) -> Option<usize> {
        (self.given.is_none() && bytes <= SURELY_FREE && self.addressable() >= SURELY_FREE)
            .then_some(SURELY_FREE)
    }

    pub fn is_negligible(&self, bytes: usize) -> bool {
        self.given.is_none() && bytes <= NEGLIGIBLE
    }

    /// Fails, naming the purpose, if `bytes` exceed the limit.
    pub fn require(&self, bytes: usize, purpose: impl Fn() -> String) -> Result<()> {
        if self.is_negligible(bytes) || self.surely_free(bytes).is_some() || bytes <= self.limit() {
            return Ok(());
        }
        Err(Error::Memory(format!("{} needs {}, but {}", purpose(), readable(bytes), self.describe())))
    }

    /// Fails if the system would refuse `bytes`, whatever the caller's limit.
    pub fn require_addresses(&self, bytes: usize, purpose: impl Fn() -> String) -> Result<()> {
        let room = (bytes > NEGLIGIBLE).then(|| self.address_room()).flatten();
        let Some(room) = room.filter(|&room| room < bytes) else { return Ok(()) };
        let (bytes, room) = (readable(bytes), readable(room));
        let purpose = purpose();
        Err(Error::Memory(format!("{purpose} needs {bytes}, but the cap on the address space leaves {room}")))
    }

    fn describe(&self) -> String {
        let source = match self.limit() {
            limit if Some(limit) == self.given => "memory_limit is",
            limit if limit == self.addressable() => "the cap on the address space allows",
            _ => "the free memory allows",
        };
        format!("{source} {}", readable(self.limit()))
    }

    /// A vector of zeros, if it fits the limit.
    pub fn zeroed<T: Zeroable>(&self, len: usize, purpose: impl Fn() -> String) -> Result<Vec<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        self.require(bytes, &purpose)?;
        zeroed(len).map_err(|_| {
            Error::Memory(format!("{} needs {}, which the system refused", purpose(), readable(bytes)))
        })
    }

    /// From now on the caller's limit applies to what the count holds beyond `bytes`.
    pub fn exempt(&self, bytes: usize) {
        self.exempt.set(Some(bytes));
    }

    /// Fails if the count may not hold so many bytes, or if the system has refused some.
    pub fn admit(&self, held: usize) -> Result<()> {
        if allocator::shortages() != self.shortages.get() || self.has_exceeded_quota.load(Relaxed) {
            return Err(refused());
        }
        let fits = match (self.given, self.exempt.get()) {
            (Some(given), Some(exempt)) => held.saturating_sub(exempt + LEEWAY + given / 8) <= given,
            (Some(_), None) => true,
            (None, _) => held <= SURELY_FREE || held / 9 * 8 <= self.default_limit(),
        };
        if fits {
            return Ok(());
        }
        let limit = self.describe();
        Err(Error::Memory(format!("the count has come to need over {}, but {limit}", readable(held))))
    }

    /// Makes ready for another attempt after a shortage.
    pub fn recover(&self) {
        allocator::keep_reserve();
        self.shortages.set(allocator::shortages());
    }
}

/// A vector of zeros whose pages cost nothing until they are written.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(len).map_err(|()| refused())
}

/// The items in a vector that may outgrow the allocator's reserve.
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut table = Vec::new();
    reserve_exact(&mut table, items.len())?;
    table.extend(items);
    Ok(table)
}

/// Makes room for more items in a table that may outgrow the allocator's reserve.
pub(crate) fn reserve<T>(table: &mut Vec<T>, more: usize) -> Result<()> {
    table.try_reserve(more).map_err(|_| refused())
}

/// As [`reserve`], with nothing to spare.
pub(crate) fn reserve_exact<T>(table: &mut Vec<T>, more: usize) -> Result<()> {
    table.try_reserve_exact(more).map_err(|_| refused())
}

pub(crate) fn refused() -> Error {
    Error::Memory("the system refused the count more memory. Lower max_length, or set a memory_limit.".into())
}

/// Fails if a result of so many bytes does not fit the limit, or else the free memory.
pub fn require_memory(bytes: usize, limit: Option<usize>) -> Result<()> {
    Memory::new(limit).require(bytes, || "the result (lower max_length, or ask for fewer vertices)".into())
}

/// The limit that a count has if it is given none.
pub fn default_memory_limit() -> usize {
    Memory::new(None).limit()
}

pub(crate) fn readable(bytes: usize) -> String {
    let units = ["bytes", "kB", "MB", "GB", "TB", "PB", "EB"];
    match bytes.max(1).ilog(1000) {
        0 => format!("{bytes} bytes"),
        power => format!("{:.1} {}", bytes as f64 / 1000f64.powi(power as i32), units[power as usize]),
    }
}
