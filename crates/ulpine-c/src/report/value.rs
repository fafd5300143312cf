//! Numbers as a report holds them.

use ulpine::Class;
use ulpine_analysis::number::Number;

use super::Value;

pub(super) fn value_of(number: &Number) -> Option<Value> {
    let text = number.to_string();
    Some(match number {
        Number::Pointer { null } => return null.then_some(Value::Null),
        Number::Float { value, .. } if !value.is(Class::Nan) => Value::Text(format!("{value:x}")),
        _ => text
            .parse()
            .map(Value::Signed)
            .or(text.parse().map(Value::Unsigned))
            .unwrap_or(Value::Text(text)),
    })
}

pub(super) fn decimal_of(number: &Number) -> Option<String> {
    matches!(number, Number::Float { .. }).then(|| number.to_string())
}
