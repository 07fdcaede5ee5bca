//! AES rounds and key expansion (FIPS 197) in plain code. Its timing depends on the data, so it
//! must guard no secret.

/// Multiplies by x in the field of AES.
const fn double(byte: u8) -> u8 {
    (byte << 1) ^ ((byte >> 7) * 0x1B)
}

/// An affine map of each byte's inverse. The powers of 3 run through every byte but 0.
const SBOX: [u8; 256] = {
    let mut powers = [1u8; 255];
    let mut i = 1;
    while i < 255 {
        powers[i] = powers[i - 1] ^ double(powers[i - 1]);
        i += 1;
    }
    let mut sbox = [0x63; 256];
    while i > 0 {
        i -= 1;
        let x = powers[(255 - i) % 255];
        sbox[powers[i] as usize] ^=
            x ^ x.rotate_left(1) ^ x.rotate_left(2) ^ x.rotate_left(3) ^ x.rotate_left(4);
    }
    sbox
};

/// SubBytes and ShiftRows.
fn substitute(block: u128) -> [u8; 16] {
    let bytes = block.to_le_bytes();
    std::array::from_fn(|i| SBOX[usize::from(bytes[5 * i % 16])])
}

fn mix_columns(bytes: [u8; 16]) -> [u8; 16] {
    std::array::from_fn(|i| {
        let below = |rows: usize| bytes[i / 4 * 4 + (i + rows) % 4];
        double(below(0) ^ below(1)) ^ below(1) ^ below(2) ^ below(3)
    })
}

pub(super) fn encrypt<const KEYS: usize>(keys: &[u128; KEYS], block: u128) -> u128 {
    let round = |block, key: &u128| u128::from_le_bytes(mix_columns(substitute(block))) ^ key;
    let block = keys[1..KEYS - 1].iter().fold(block ^ keys[0], round);
    u128::from_le_bytes(substitute(block)) ^ keys[KEYS - 1]
}

/// The key of `round` in AES-128, from that of the round before.
pub(super) fn next_round_key(key: u128, round: usize) -> u128 {
    let last_word = ((key >> 96) as u32).rotate_right(8).to_le_bytes();
    let substituted = u32::from_le_bytes(last_word.map(|byte| SBOX[usize::from(byte)]));
    let constant = (1..round).fold(1, |power, _| double(power));
    // Each word is XORed with all those before it.
    let key = key ^ u128::from(substituted ^ u32::from(constant));
    key ^ (key << 32) ^ (key << 64) ^ (key << 96)
}
