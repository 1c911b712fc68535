//! What no installed GCC can judge: other vendors' keywords, and the newest parts of C23.

use airtight_ir::{Bytes, Storage};

use crate::project::{Project, function, object};

#[test]
fn vendors_keywords_have_their_meaning() {
    let source = "
        typedef __packed struct { char c; int i; } Before;
        struct inside { char c; __packed int i; char d; short s __packed; };
        struct after { char c; int i; } __packed;
        _Static_assert(sizeof(Before) + sizeof(struct inside) + sizeof(struct after) == 5 + 8 + 5, \"\");
        #pragma pack(2, 1, 0)
        struct diab { char c; int i; }; _Static_assert(sizeof(struct diab) == 6, \"\");
        __align(8) char aligned; unsigned __int64 wide;
        __no_init int kept; int retained __attribute__((section(\".noinit\"))); __no_init char port @ 0x40001000;
        __root const int version @ \".version\" = 1;
        __interrupt void iar(void) {} void arm(void) __irq {} __irq __arm void both(void) {} __interrupt__ void diab(void) {}
        #pragma interrupt by_pragma
        void by_pragma(void) {}
        __weak __ramfunc void fallback(void) {} __declspec(noreturn) void halt(void); int __svc(3) call(int);
        __forceinline int quick(void) { halt(); return call(1); }
        __asm int in_assembly(int x) { adds r0, #1 \n bx lr }
        int plain(int __root, int __task) { return in_assembly(__root * __task); }";
    let program = Project::of(source).program();
    for name in ["iar", "arm", "both", "diab", "by_pragma"] {
        assert!(function(&program, name).interrupt, "{name}");
    }
    for name in ["kept", "retained", "port"] {
        assert!(matches!(object(&program, name).storage, Storage::External { defined: true }), "{name}");
    }
    assert_eq!((object(&program, "aligned").align, object(&program, "wide").size), (Bytes(8), Some(Bytes(8))));
    assert!(object(&program, "port").volatile && object(&program, "version").section.as_deref() == Some(".version"));
    assert!(function(&program, "fallback").weak && function(&program, "halt").no_return);
    assert!(function(&program, "in_assembly").body.is_none() && !function(&program, "plain").interrupt);
}

#[test]
fn a_program_may_use_vendors_keywords_as_names() {
    let program =
        Project::of("typedef long long __int64; __int64 __near; int f(void) { return __near * 2; }").program();
    assert_eq!(object(&program, "__near").size, Some(Bytes(8)));
}

#[test]
fn c23_has_its_keywords() {
    let source = "
        constexpr int count = 3; enum small : unsigned char { ONE = 1 }; enum small : unsigned char;
        static_assert(sizeof(enum small) == 1 && sizeof ONE == 1 && true && alignof(bool) == 1);
        #if !true
        #error
        #endif
        alignas(4) char table[count]; void none(); void any(...);
        int f(int *p) { auto copy = p; typeof_unqual(count) n = 1; n++; switch (n) { case count: } return copy != nullptr; }";
    assert_eq!(object(&Project::of(source).with_flag("-std=c23").program(), "table").size, Some(Bytes(3)));
    assert!(
        Project::of("void none(); void f(void) { none(1); }")
            .with_flag("-std=c23")
            .error()
            .contains("takes 0 arguments")
    );
    assert!(Project::of("int bool, constexpr, typeof, asm;").with_flag("-std=c11").compile().is_ok());
}

#[test]
fn a_tagged_member_without_a_name_needs_its_flag() {
    let project = Project::of("struct base { int id; }; struct derived { struct base; int more; } object;");
    assert_eq!(object(&project.program(), "object").size, Some(Bytes(4)));
    assert_eq!(object(&project.with_flag("-fms-extensions").program(), "object").size, Some(Bytes(8)));
}

#[test]
fn a_pragma_may_stand_between_any_two_tokens() {
    let source =
        "struct _Pragma(\"pack(1)\") s { char c; int\n#pragma anything\ni; } object = { 1 + _Pragma(\"once\") 1 };";
    assert_eq!(object(&Project::of(source).program(), "object").size, Some(Bytes(5)));
}
