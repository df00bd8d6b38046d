//! The macros that embed these folders cannot tell cargo to watch them for new files.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
    println!("cargo::rerun-if-changed=static");
}
