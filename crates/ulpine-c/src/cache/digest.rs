//! Digests, which name a cache's entries, say what each was made from and guard its bytes.

use std::hash::{Hash, Hasher};

use twox_hash::XxHash3_128;

/// It tells apart what differs by accident. It is no defence against someone who can write to the
/// cache, who could as well write a checksum.
pub(super) type Digest = u128;

pub(super) fn of_bytes(bytes: &[u8]) -> Digest {
    XxHash3_128::oneshot(bytes)
}

pub(super) fn of(value: impl Hash) -> Digest {
    let mut parts = Parts::default();
    parts.add(value);
    parts.digest()
}

/// What a digest is to be made of.
#[derive(Default)]
pub(super) struct Parts(Vec<u8>);

impl Parts {
    pub(super) fn add(&mut self, value: impl Hash) {
        value.hash(self);
    }

    pub(super) fn digest(&self) -> Digest {
        of_bytes(&self.0)
    }
}

impl Hasher for Parts {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.digest() as u64
    }
}
