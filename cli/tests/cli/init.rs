//! `init`.

use crate::sandbox::{SAFE, Sandbox};

const FIRMWARE: &str = "\
#include \"board/pins.h\"
int main(void) { return 0; }
void Reset_Handler(void) { main(); }
static void tick(void) {}
__attribute__((interrupt)) void on_edge(void) {}
void USART1_IRQHandler(void) {}
void irq_disable(void) {}
void vSensorTask(void *argument) {}
__attribute__((section(\".isr_vector\"))) void (*const table[])(void) = {Reset_Handler, tick};
";

fn written(sandbox: &Sandbox, folder: &str) -> toml::Table {
    sandbox.read(&format!("{folder}/airtight.toml")).parse().unwrap()
}

#[test]
fn it_finds_sources_headers_and_handlers() {
    let sandbox = Sandbox::with(&[("p/src/a.c", FIRMWARE), ("p/include/board/pins.h", ""), ("p/.cache/b.c", SAFE)]);
    sandbox.run(0, "airtight init p");
    let file = written(&sandbox, "p");
    let list = |key: &str| {
        let mut items: Vec<_> = file[key].as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect();
        items.sort_unstable();
        items.join(" ")
    };
    let found = ["sources", "include-dirs", "interrupts", "tasks"].map(list);
    assert_eq!(found, ["src/*.c", "include", "USART1_IRQHandler on_edge tick", "vSensorTask"]);
    sandbox.run(0, "airtight check p");
    sandbox.run(2, "airtight init p").complains(&["already exists", "--force"]);
}

#[test]
fn it_finds_the_database_the_elf_and_the_target() {
    let command = "arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -g -nostdlib -e main -o gauge ../a.c";
    let database = format!(r#"[{{"directory": ".", "file": "../a.c", "command": "{command}"}}]"#);
    let sandbox = Sandbox::with(&[("a.c", SAFE), ("build/compile_commands.json", &database)]);
    sandbox.run(0, &format!("cd build && {command} && cp /bin/sh host-tool && cd .. && airtight init"));
    let file = written(&sandbox, ".");
    let found = ["database", "elf", "target"].map(|key| file[key].as_str().unwrap());
    assert_eq!(found, ["build/compile_commands.json", "build/gauge", "cortex-m0"]);
    assert_eq!(sandbox.json(0, "airtight check")["binary"]["symbols"], 1);
}

#[test]
fn sources_that_cannot_be_read_yet_still_get_a_file() {
    let sandbox = Sandbox::with(&[("p/a.c", "#error BOARD is not set\n"), ("empty/notes.txt", "")]);
    sandbox.run(0, "airtight init p").complains(&["a.c:1:", "BOARD is not set"]);
    assert_eq!(written(&sandbox, "p")["format"].as_integer(), Some(1));
    sandbox.run(2, "airtight init empty").complains(&["no C file"]);
}
