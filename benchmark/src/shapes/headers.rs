//! Many files that each include far more than they use, as those of a vendor's board package do.

use super::executive::{self, Schedule};
use super::{Sources, each};

const MODULES_PER_FILE: usize = 12;

const PERIPHERAL: &str = "
typedef struct {
    volatile uint32_t control;
    volatile uint32_t status;
    volatile uint32_t data[4];
} peripheral_@_t;
typedef enum { PERIPHERAL_@_OFF, PERIPHERAL_@_ON } peripheral_@_mode_t;
#define PERIPHERAL_@ ((peripheral_@_t *)(0x40000000u + 0x400u * @u))
#define PERIPHERAL_@_READY (1u << 3)
#define PERIPHERAL_@_ERROR (1u << 4)
int peripheral_@_open(peripheral_@_t *unit, peripheral_@_mode_t mode);
static inline int peripheral_@_ready(const peripheral_@_t *unit)
{
    return (unit->status & PERIPHERAL_@_READY) != 0;
}
";

pub(super) fn write(sources: &mut Sources, lines: usize) {
    let files = (lines / (32 * MODULES_PER_FILE)).max(1);
    let board = each(PERIPHERAL, 0..100);
    sources.add("board.h", format!("#ifndef BOARD_H\n#define BOARD_H\n#include \"platform.h\"\n{board}#endif\n"));
    for file in 0..files {
        let modules: String = (0..MODULES_PER_FILE).map(|at| executive::module(file * MODULES_PER_FILE + at)).collect();
        sources.add(&format!("unit_{file:05}.c"), format!("#include \"board.h\"\n{modules}"));
    }
    executive::add_main(sources, files * MODULES_PER_FILE, Schedule::Forwards);
}
