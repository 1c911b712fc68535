//! `layout`.

use crate::sandbox::{Sandbox, items, texts};

const TYPES: &str = "\
enum mode { OFF, ON };
typedef struct word { char c; unsigned a : 3, b : 7; enum mode mode; union { short s; struct { char x; } in[2]; }; } word_t;
";

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_type_needs_no_use_and_has_several_names() {
    let sandbox = Sandbox::with(&[("a.h", TYPES), ("a.c", "#include \"a.h\"\nextern word_t last;\n")]);
    for name in ["'struct word' a.h", "struct word a.c", "word a.c", "word_t a.c", "last a.c"] {
        let layout = &sandbox.json(0, &format!("airtight layout {name}"))["layouts"][0];
        assert_eq!((&layout["type"], &layout["size"], &layout["align"]), (&"struct word".into(), &8.into(), &4.into()));
        assert_eq!(texts(items(&layout["members"]), "name"), ["c", "a", "b", "mode", "<member 5>"]);
        let padding: Vec<_> = items(&layout["padding"]).iter().map(|it| (&it["bit_offset"], &it["bit_size"])).collect();
        assert_eq!(padding, [(&18.into(), &6.into()), (&48.into(), &16.into())]);
    }
    sandbox.run(0, "airtight layout 'unsigned long' a.c --target e6500").says(&["8 bytes, aligned to 8, big-endian"]);
    sandbox.run(2, "airtight layout 'struct wrod' a.c").complains(&["did you mean `struct word`?"]);
}

#[test]
fn two_targets_stand_side_by_side() {
    let text =
        Sandbox::with(&[("a.h", TYPES)]).run(0, "airtight layout word a.h --target cortex-m4 --target mpc5554").out;
    for row in [
        "! b unsigned int | 1.3 7 bits f8 03 | 1.3 7 bits 1f c0",
        "! mode enum mode | 3 1 | 4 4",
        "! [1] struct {...} | 5 1 | 9 1",
    ] {
        assert!(squeezed(&text).contains(row), "{row} is not in\n{text}");
    }
}

#[test]
fn a_mask_is_what_the_compiler_stores() {
    let sandbox = Sandbox::with(&[("a.c", &format!("{TYPES}word_t word = {{ .b = 127 }};"))]);
    for (target, flag) in [("cortex-m4", ""), ("tms570", "-mbig-endian")] {
        let build = format!("arm-none-eabi-gcc {flag} -c a.c && arm-none-eabi-objcopy -O binary -j .data a.o a.bin");
        let stored = sandbox.run(0, &format!("{build} && od -An -tx1 -j1 -N2 a.bin")).out;
        let layouts = sandbox.json(0, &format!("airtight layout word_t a.c --target {target}"));
        assert_eq!(layouts["layouts"][0]["members"][2]["mask"], stored.trim());
    }
}

#[test]
fn each_meaning_of_a_name_is_drawn() {
    let sandbox = Sandbox::with(&[("a.c", "struct s { int i; };"), ("b.c", "struct s { char c; int i; };")]);
    sandbox.run(0, "airtight layout s a.c b.c").says(&[
        "cortex-m4 in a.c: 4 bytes",
        "cortex-m4 in b.c: 8 bytes",
        "absent",
    ]);
}
