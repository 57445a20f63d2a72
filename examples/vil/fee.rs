// isa: vil-abacus
// A Rust file as VIL's author writes them. Only the macro's body is run.
pub fn fee_on(price: u128) -> Vec<u8> {
    abacus! {
        IMMS price      // the input's constant
        IMMS 0.003
        MUL 1
    }
}
