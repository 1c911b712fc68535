//! How numbers, strings and types are spelled in C. Every spelling has exactly the type that the IR gives it.

use airtight_ir::{FloatType, IntType, Scalar};

/// The narrowest C type that holds an integer type. Only a wide bit-field computes in a type that C cannot name.
pub fn holder(int: IntType) -> IntType {
    IntType { bits: int.bits.next_power_of_two().max(8), ..int }
}

pub fn unsigned(int: IntType) -> IntType {
    IntType { bits: holder(int).bits.max(32), signed: false }
}

pub fn least(int: IntType) -> i128 {
    if int.signed { -(1 << (int.bits - 1)) } else { 0 }
}

pub fn greatest(int: IntType) -> i128 {
    (1 << (int.bits - u8::from(int.signed))) - 1
}

pub fn int_name(int: IntType) -> &'static str {
    match (holder(int).bits, int.signed) {
        (8, true) => "signed char",
        (8, false) => "unsigned char",
        (16, true) => "short",
        (16, false) => "unsigned short",
        (32, true) => "int",
        (32, false) => "unsigned",
        (_, true) => "long long",
        (_, false) => "unsigned long long",
    }
}

pub fn name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Int(int) => int_name(int),
        Scalar::Float(FloatType::Half) => "__fp16",
        Scalar::Float(FloatType::Single) => "float",
        Scalar::Float(FloatType::Double) => "double",
        Scalar::Float(FloatType::Wide) => "long double",
        Scalar::Pointer => "void *",
    }
}

/// `ty name`, without a space behind a star.
pub fn declaration(ty: &str, name: &str) -> String {
    format!("{ty}{}{name}", if ty.ends_with('*') { "" } else { " " })
}

pub fn integer(value: i128, int: IntType) -> String {
    let suffix = match (holder(int).bits, int.signed) {
        (64, true) => "ll",
        (64, false) => "ull",
        (32, false) => "u",
        _ => "",
    };
    match value {
        // The least value has no literal.
        _ if int.signed && int.bits >= 32 && value == least(int) => format!("({}{suffix} - 1)", value + 1),
        ..0 => format!("({value}{suffix})"),
        0x1_0000.. if !int.signed => format!("{value:#x}{suffix}"),
        _ => format!("{value}{suffix}"),
    }
}

pub fn float(value: f64, ty: FloatType) -> String {
    let (sign, magnitude) = (if value.is_sign_negative() { "-" } else { "" }, value.abs());
    let cast = name(Scalar::Float(ty));
    // Rust prints the shortest decimal that reads back as the same number.
    match ty {
        _ if value.is_nan() => format!("(({cast}){sign}__builtin_nan(\"\"))"),
        _ if value.is_infinite() => format!("(({cast}){sign}__builtin_inf())"),
        FloatType::Single if sign.is_empty() => format!("{:?}f", magnitude as f32),
        FloatType::Double if sign.is_empty() => format!("{magnitude:?}"),
        _ => format!("(({cast}){sign}{magnitude:?})"),
    }
}

pub fn string(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b'\n' => "\\n".to_owned(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", bytes.iter().map(escape).collect::<String>())
}

pub fn comment(text: &str) -> String {
    let visible: String = text.chars().take(110).map(|it| if it.is_control() { ' ' } else { it }).collect();
    format!("/* {} */", visible.replace("*/", "* /").replace("/*", "/ *").replace("*/", "* /").replace("??", "? ?"))
}

/// Whether the text is a name or a number, and so costs nothing to repeat.
pub fn is_simple(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Drops the parentheses around a whole expression.
pub fn bare(text: &str) -> &str {
    let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else { return text };
    let step = |depth: usize, byte| (depth + usize::from(byte == b'(')).checked_sub((byte == b')').into());
    if inner.bytes().try_fold(0, step).is_some() { inner } else { text }
}

/// `__attribute__((...)) `, or nothing.
pub fn attributes(all: impl IntoIterator<Item = Option<String>>) -> String {
    let all: Vec<String> = all.into_iter().flatten().collect();
    if all.is_empty() { String::new() } else { format!("__attribute__(({})) ", all.join(", ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_text_stays_text() {
        assert_eq!(comment("a */*/ b\n"), "/* a * / * / b  */");
        assert_eq!(string(b"\"??/\x001\\"), r#""\"\?\?/\0001\\""#);
    }

    #[test]
    fn only_enclosing_parentheses_go() {
        assert_eq!([bare("((a) + (b))"), bare("(a) + (b)")], ["(a) + (b)", "(a) + (b)"]);
    }
}
