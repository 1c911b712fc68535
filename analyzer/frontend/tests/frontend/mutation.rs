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

/// `AIRTIGHT_MUTATION_SEEDS=0..1000000` runs more.
#[test]
fn mutated_sources_never_panic() {
    let seeds = std::env::var("AIRTIGHT_MUTATION_SEEDS").unwrap_or("0..400".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frontend/programs")).unwrap();
    let mut paths: Vec<_> = folder.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let sources: Vec<Vec<u8>> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    let files = [
        ("main.c", ""),
        ("other.c", "int tentative, later[3]; int real(int), (*use)(int) = real;"),
        ("show.h", include_str!("programs/show.h")),
    ];
    let projects = [("cortex-m4", "-std=gnu17"), ("e6500", "-std=gnu2x"), ("mpc5554", "-std=gnu89")];
    let projects = projects.map(|(target, standard)| Project::new(&files).for_target(target).with_flag(standard));
    let (mut accepted, mut panicked) = (0, Vec::new());
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let mut random = Random(seed);
        let (source, project) = (&sources[random.below(sources.len())], &projects[random.below(projects.len())]);
        std::fs::write(project.root().join("main.c"), mutate(source, &mut random)).unwrap();
        match catch_unwind(AssertUnwindSafe(|| project.compile().inspect(assert_well_formed).is_ok())) {
            Ok(is_accepted) => accepted += usize::from(is_accepted),
            Err(_) => panicked.push(seed),
        }
    }
    println!("{accepted} mutants accepted");
    assert!(panicked.is_empty(), "seeds that panic: {panicked:?}");
    assert!(accepted > 0);
}
