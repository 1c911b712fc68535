//! Preprocessing by a real compiler, with its C library's headers; and our own headers against those.

use airtight_frontend::MacroOption;
use airtight_ir::{Initial, Instruction, Program, Storage};

use crate::project::{Project, function, instructions, notes, object};

const COMPILERS: [(&str, &str); 3] = [
    ("cortex-m4", "arm-none-eabi-gcc"),
    ("cortex-a9-linux", "arm-linux-gnueabihf-gcc"),
    ("mpc5554", "powerpc-linux-gnu-gcc"),
];

const HEADERS: &str = "assert complex ctype errno fcntl fenv float inttypes iso646 limits locale math pthread setjmp signal \
    stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string strings sys/param sys/stat sys/time \
    sys/types time unistd wchar wctype";

fn with_headers(code: &str) -> Project {
    Project::of(HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n")).collect::<String>() + code)
}

fn by(project: Project, command: &str) -> Project {
    project.with(|unit| unit.cc = Some(command.split(' ').map(Into::into).collect()))
}

#[test]
fn the_library_keeps_its_plain_names_and_assert_its_check() {
    let code = "int f(char *s, int n) { assert(n > 0); errno = 0; sscanf(s, \"%d\", &n); memcpy(s, s + 9, n);
                putc(tolower(n), stderr); return isdigit(n) + atoi(s) + errno; }";
    for (target, compiler) in COMPILERS {
        let program =
            by(with_headers(code).for_target(target), &format!("{compiler} -O2 -D_GNU_SOURCE -D_FORTIFY_SOURCE=2"))
                .program();
        let mut names: Vec<_> = program.functions.values().iter().map(|it| (&*it.name, it.body.is_some())).collect();
        names.sort_unstable();
        let expected = ["atoi", "f", "isdigit", "memcpy", "putc", "sscanf", "tolower"].map(|name| (name, name == "f"));
        assert_eq!(names, expected, "{compiler}");
        let assertion = instructions(&program)
            .find_map(|it| if let Instruction::AssertionFailed(site) = it { Some(site) } else { None });
        let site = &program.sites[*assertion.unwrap()];
        assert_eq!((&*site.text, site.position.column), ("assert(n > 0)", 25));
        assert!(object(&program, "errno").volatile);
        assert!(program.files.values().iter().all(|file| file.system != file.unit), "{compiler}");
    }
}

#[test]
fn our_headers_agree_with_newlib_and_glibc() {
    let facts = |program: Program| {
        let Storage::Static(parts) = &object(&program, "facts").storage else { panic!() };
        let show = |part: &Initial| match part {
            Initial::Scalar { offset, value, .. } => format!("{offset}: {:?}", value.kind),
            Initial::Bytes { bytes, .. } => String::from_utf8_lossy(bytes).into_owned(),
        };
        parts.iter().map(show).collect::<Vec<_>>()
    };
    let code = "struct { long long integers[50]; double reals[8]; char formats[50]; } facts = {{
        INT8_MIN, UINT16_MAX, INT_FAST16_MAX, INT_LEAST64_MIN, INTPTR_MAX, SIZE_MAX, PTRDIFF_MIN, WCHAR_MAX, CHAR_MAX, LONG_MIN,
        sizeof(int_fast8_t), sizeof(wint_t), sizeof(time_t), sizeof(off_t), sizeof(ssize_t), sizeof(pid_t), sizeof(div_t),
        sizeof(struct timespec), sizeof(max_align_t), sizeof(atomic_llong), EOF, BUFSIZ, RAND_MAX, CLOCKS_PER_SEC, PATH_MAX,
        ERANGE, EILSEQ, ETIMEDOUT, ENOSYS, EOVERFLOW, O_CREAT, O_NONBLOCK, SIGUSR1, SEEK_END, FP_NORMAL, DBL_DIG, BYTE_ORDER},
        {M_PI, M_SQRT1_2, FLT_EPSILON, DBL_MAX, HUGE_VAL}, PRIu32 PRId64 PRIxPTR PRIXMAX SCNu16 PRIdFAST32};";
    for (target, compiler) in &COMPILERS[..2] {
        let project = with_headers(code).for_target(target);
        assert_eq!(facts(project.program()), facts(by(project, compiler).program()), "{compiler}");
    }
}

#[test]
fn each_of_our_headers_stands_alone_and_with_the_others() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("include");
    let mut all = String::new();
    for inner in ["", "sys/", "arpa/", "netinet/"] {
        for entry in std::fs::read_dir(folder.join(inner)).unwrap().flatten().filter(|entry| entry.path().is_file()) {
            let line = format!("#include <{inner}{}>\n", entry.file_name().display());
            assert!(
                Project::of(line.repeat(2))
                    .with_flag("-std=c89")
                    .program()
                    .files
                    .values()
                    .iter()
                    .any(|file| file.built_in)
            );
            all += &line;
        }
    }
    for target in ["cortex-m0", "cortex-a9-linux", "e6500"] {
        assert!(notes(&Project::of(&all).for_target(target).program()).is_empty());
    }
}

#[test]
fn a_programs_own_names_win_over_those_of_our_headers() {
    let source = "typedef char ulong; enum { random };
        #include <stdlib.h>
        #include <stdio.h>
        typedef unsigned uint32_t; typedef char uint; enum { popen }; int fileno; static void getline(void) {}
        int f(void) { extern char *malloc(); int puts = 1; return !malloc(puts); }
        char size[sizeof(ulong) + sizeof(uint) + sizeof(uint16_t) + random + popen];";
    assert_eq!(object(&Project::of(source).program(), "size").size.unwrap().0, 4);
}

#[test]
fn our_socket_structures_agree_with_glibc() {
    let source = "#include <sys/socket.h>\n#include <netinet/in.h>\n#include <netdb.h>\n#include <poll.h>\n#include <sys/select.h>
        #include <sys/un.h>\n#include <signal.h>\n#include <pthread.h>\n#include <semaphore.h>\n#include <mqueue.h>
        struct sockaddr a; struct sockaddr_in b; struct sockaddr_in6 c; struct sockaddr_storage d; struct addrinfo e; fd_set f;
        struct pollfd g; struct msghdr h; struct sockaddr_un i; sigset_t j; pthread_mutex_t k; pthread_cond_t l; sem_t m;
        pthread_attr_t n; struct mq_attr o; struct sigaction p; struct sigevent q; siginfo_t r; char s[AF_INET6 + SO_ERROR + MSG_DONTWAIT];";
    let sizes =
        |program: Program| program.objects.values().iter().map(|it| (it.name.clone(), it.size)).collect::<Vec<_>>();
    let project = Project::of(source).for_target("cortex-a9-linux");
    assert_eq!(sizes(project.program()), sizes(by(project, "arm-linux-gnueabihf-gcc").program()));
}

#[test]
fn the_compilers_tokens_count_where_ours_differ() {
    let source = "#if __has_builtin(__builtin_classify_type)\nint known = VALUE;\n#endif\nint a[2];\nint f(int i) { return  a[i]; }";
    let project = by(Project::of(source), "arm-none-eabi-gcc")
        .with(|unit| unit.macros.push(MacroOption::Define("VALUE=1".into())));
    let program = project.program();
    assert_eq!((object(&program, "known").position.line, function(&program, "f").position.column), (2, 5));
}

#[test]
fn the_compilers_failures_are_reported() {
    let missing = by(Project::of("int x;\n#include \"absent.h\""), "arm-none-eabi-gcc").error();
    assert_eq!(missing, "main.c:2:10: the compiler says: absent.h: No such file or directory");
    assert!(
        by(Project::of(""), "./absent-compiler")
            .error()
            .starts_with("main.c: cannot preprocess with `./absent-compiler`: ")
    );
    assert!(by(Project::of("int x;"), "true").error().ends_with("its output has no line markers"));
    assert!(
        by(Project::of("").for_target("e6500"), "arm-none-eabi-gcc").error().contains("it has pointers of 4 bytes")
    );
    let remarks = notes(&by(Project::of("").for_target("tms570"), "arm-none-eabi-gcc").program());
    assert_eq!(remarks, ["main.c:1: the compiler and the target tms570 differ in byte order"]);
}
