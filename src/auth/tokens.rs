//! Random secrets, and the hashes that are stored in their place.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// 256 random bits, fit for an address.
pub fn generate() -> String {
    URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>())
}

/// A fast hash is enough for a secret that is too random to guess.
pub fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}

/// Takes as long wherever the two differ.
pub fn same(a: &str, b: &str) -> bool {
    a.as_bytes().ct_eq(b.as_bytes()).into()
}
