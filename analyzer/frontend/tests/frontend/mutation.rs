//! Mutated sources are accepted or refused, and never cause a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use airtight_ir::{ExprKind, Instruction, Program, Scalar};

use crate::project::{Project, instructions};

const SPARE_WORDS: &str = "0 -1 0x7fffffff 0xffffffffffffffff 4611686018427387904 1e999 0.0 1.0i \"\" L\"w\" 'ab' [] [0] [*] {} () ... \
    void char _Bool _Complex __int128 __fp16 long double const volatile _Atomic static extern typedef register inline auto \
    struct union enum sizeof typeof __auto_type __packed asm goto break continue return case default: & * && ? : , = . -> ++ \
    ({ }) (void) (_Bool) (void*) (long*) # ## __VA_ARGS__ __VA_OPT__ defined _Pragma __has_include __LINE__ __real__ \
    __builtin_va_list __builtin_unreachable() __builtin_trap() __attribute__((weak)) __attribute__((vector_size(8))) \
    __attribute__((alias(\"main\"))) __attribute__((aligned(1))) __attribute__((constructor)) __attribute__((naked)) \\ /* \" ' @ é";

/// SplitMix64, so that a seed means the same everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn mutate(source: &[u8], random: &mut Random) -> Vec<u8> {
    let mut words: Vec<Vec<u8>> = source.chunk_by(|&a, &b| is_word(a) && is_word(b)).map(Into::into).collect();
    let spare: Vec<&str> = SPARE_WORDS.split(' ').collect();
    for _ in 0..1 + random.below(3) {
        let (at, other) = (random.below(words.len()), random.below(words.len()));
        let near = (at + random.below(120)).min(words.len() - 1);
        let word_from = |words: &[Vec<u8>], start: usize| {
            (start..words.len()).find(|&at| words[at].first().is_some_and(|&it| is_word(it)))
        };
        match random.below(12) {
            0 => words[at].clear(),
            1 => words[at] = vec![random.below(256) as u8],
            2 => words.swap(at, other),
            3 => words[at..near].iter_mut().for_each(Vec::clear),
            4 => words[other] = words[at..=near].concat(),
            5 | 6 => words[at].extend(format!(" {} ", spare[random.below(spare.len())]).bytes()),
            // A name for a name most often gets past the parser, to the typing rules and the lowering.
            choice => {
                let (to, from) = (word_from(&words, at).unwrap_or(at), word_from(&words, near).unwrap_or(near));
                words[to] = if choice < 9 { spare[random.below(spare.len())].into() } else { words[from].clone() };
            }
        }
    }
    words.concat()
}

/// What the engine relies on, also in a program that makes no sense.
fn assert_well_formed(program: &Program) {
    for body in program.functions.values().iter().flat_map(|function| &function.body) {
        let mut targets = body.blocks.values().iter().flat_map(|block| block.terminator.successors());
        assert!(targets.all(|target| (target.0 as usize) < body.blocks.values().len()));
    }
    for instruction in instructions(program) {
        match instruction {
            Instruction::Assign { target, value } => assert_eq!(target.size, program.machine.size_of(value.ty)),
            Instruction::Copy { target, source } => assert_eq!(target.size, source.size),
            _ => {}
        }
        instruction.for_each_expr(&mut |expr| {
            expr.walk(&mut |part| match &part.kind {
                ExprKind::Read(access) => assert_eq!(access.size, program.machine.size_of(part.ty)),
                ExprKind::Binary { left, .. } => assert!(left.ty == part.ty && part.ty != Scalar::Pointer),
                ExprKind::Compare { left, right, .. } => assert_eq!(left.ty, right.ty),
                ExprKind::Offset { pointer, index, .. } => {
                    assert!(pointer.ty == Scalar::Pointer && matches!(index.ty, Scalar::Int(_)))
                }
                _ => {}
            });
        });
    }
}

/// Compiles what `write` makes of each seed. `AIRTIGHT_MUTATION_SEEDS=0..1000000` runs more.
fn survive(write: impl Fn(&mut Random) -> Vec<u8>) {
    let seeds = std::env::var("AIRTIGHT_MUTATION_SEEDS").unwrap_or("0..300".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let other = "int tentative, later[3]; int real(int), (*use)(int) = real;";
    let files = [("main.c", ""), ("other.c", other), ("show.h", include_str!("programs/show.h"))];
    let projects = [("cortex-m4", "-std=gnu17"), ("e6500", "-std=gnu2x"), ("mpc5554", "-std=gnu89")];
    let projects = projects.map(|(target, standard)| Project::new(&files).for_target(target).with_flag(standard));
    let (mut accepted, mut panicked) = (0, Vec::new());
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let mut random = Random(seed);
        let (project, source) = (&projects[random.below(projects.len())], write(&mut random));
        std::fs::write(project.root().join("main.c"), &source).unwrap();
        match catch_unwind(AssertUnwindSafe(|| project.compile().inspect(assert_well_formed).is_ok())) {
            Ok(is_accepted) => accepted += usize::from(is_accepted),
            Err(_) => panicked.push((seed, String::from_utf8_lossy(&source).lines().last().map(str::to_owned))),
        }
    }
    println!("{accepted} accepted");
    assert!(panicked.is_empty(), "seeds that panic, with their last lines: {panicked:#?}");
    assert!(accepted > 0);
}

#[test]
fn mutated_sources_never_panic() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frontend/programs")).unwrap();
    let mut paths: Vec<_> = folder.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let sources: Vec<Vec<u8>> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    survive(|random| mutate(&sources[random.below(sources.len())], random));
}

const DECLARATIONS: &str = "
#ifndef __SIZEOF_INT128__
#define __int128 long
#endif
typedef struct { int a : 3, b : 8; _Bool t : 1; unsigned long long w : 40; char n[2]; volatile int v; int tail[]; } S;
typedef union { int i; float f; void *p; int bits : 2; } U; typedef float V __attribute__((vector_size(8)));
typedef enum { A, B = -1 } E; typedef struct {} Empty; struct Never; enum Later; extern void nothing; extern int open[];
int i, a[2][3], *p, g(int), any(); void h(void), *q; char c; _Bool t; unsigned long long u; double d; __fp16 half;
long double wide; _Complex float z; __int128 big; S s, *r, make(void); U un; V v; E e; Empty empty; struct Never *never;
enum Later *later_; const int k = 2; const U fixed = {1}; volatile int reg; _Atomic int at; __builtin_va_list list;
int f(int n, ...) { int vla[n][n], (*row)[n], local; here:
";

/// In a rule, `$` is an expression and `%%` a type.
const LEAVES: &str = "0|1|-1|0x7fffffffffffffff|1.5|1e99L|\"s\"|A|i|a|a[1]|p|g|any|h|q|c|t|u|d|half|wide|z|big|s|r|s.a|s.b|s.t|s.w|\
    r->n|r->tail|un|un.bits|v|e|empty|never|later_|nothing|open|k|fixed|reg|at|list|n|vla|row|local|&&here|make()|h()|__func__";
const RULES: &str = "$ + $|$ - $|$ * $|$ / $|$ % $|$ << $|$ & $|$ < $|$ == $|$ && $|$, $|$ = $|$ += $|$ -= $|$ >>= $|$ ? $ : $|$ ?: $|\
    -$|~$|!$|*$|&$|++$|$--|$[$]|$($)|$.a|$.n|$.f|$->w|(%%)$|(%%)$|(%%){$}|(%%){$, $}|(%%){[$ ... $] = $}|sizeof $|sizeof(%%)|\
    __alignof__ $|__real__ $|({ $; })|({ %% x = $; x; })|({ static %% x = $; x; })|({ static %% x = {$, $}; &x; })|\
    ({ __auto_type x = $; x++; })|({ return $; })|({ goto *$; 1; })|({ switch ($) case $: break; })|({ while ($) $; })|\
    ({ asm(\"\" : \"+r\"($) : \"m\"($), \"r\"($)); })|({ struct { %% m : $; } x = {$}; x.m; })|_Generic($, %%: $, default: $)|\
    any($, $)|__builtin_va_arg($, %%)|__builtin_va_copy($, $)|__builtin_va_start($)|__builtin_isnormal($)|__builtin_isless($, $)|\
    __builtin_bswap16($)|__builtin_mul_overflow($, $, $)|__builtin_add_overflow_p($, $, $)|__builtin_expect($, $)|\
    __builtin_constant_p($)|__builtin_strlen($)|__atomic_fetch_add(&$, $, 0)|__atomic_exchange_n(&$, $, 0)|__atomic_load($, $, 0)|\
    __atomic_compare_exchange_n(&$, &$, $, $)|__sync_val_compare_and_swap(&$, $, $)|__atomic_test_and_set($)|longjmp($, $)|\
    __assert_fail(\"\", $)";
const TYPES: &str = "void|int|char|_Bool|long long|float|__fp16|long double|_Complex float|__int128|S|U|V|E|Empty|void *|int *|S *|\
    struct Never|enum Later|typeof(int[$])|typeof(char[])|typeof(int (*)[$])|typeof($)|typeof($)|typeof(int (void))";

fn pick<'a>(choices: &'a str, random: &mut Random) -> &'a str {
    let choices: Vec<&str> = choices.split('|').collect();
    choices[random.below(choices.len())]
}

fn fill(rule: &str, depth: usize, random: &mut Random) -> String {
    let (mut text, mut rest) = (String::new(), rule.replace("%%", "@"));
    while let Some(at) = rest.find(['$', '@']) {
        let is_leaf = depth == 0 || random.below(5) < 3;
        let part = match &rest[at..=at] {
            "@" => fill(pick(TYPES, random), depth.saturating_sub(1), random),
            _ if is_leaf => format!("({})", pick(LEAVES, random)),
            _ => format!("({})", fill(pick(RULES, random), depth - 1, random)),
        };
        text += &(rest[..at].to_owned() + &part);
        rest.drain(..=at);
    }
    text + &rest
}

/// Mutation rarely brings unusual types together in one operation.
#[test]
fn expressions_of_any_types_never_panic() {
    survive(|random| {
        let expression = fill(pick(RULES, random), 2, random);
        format!("{DECLARATIONS}{}({expression}); }}", pick("|return |if |any", random)).into_bytes()
    });
}
