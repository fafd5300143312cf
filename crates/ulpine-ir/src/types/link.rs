//! Types across files. Each file has its own copy of a header's records, so they match by layout.

use rustc_hash::FxHashMap;

use super::{Field, Form, Type, Types};

impl Types {
    /// The records are numbered through all the files, while the rest is each file's own.
    pub fn swap_records(&mut self, other: &mut Types) {
        std::mem::swap(&mut self.records, &mut other.records);
        std::mem::swap(&mut self.doubts, &mut other.doubts);
    }

    /// Lends the layout behind an opaque handle to the files that have only its tag, if all that
    /// define the tag agree. Each type comes with whether it is a definition.
    pub fn complete(&mut self, tags: Vec<(Type, bool)>) {
        let mut defined: FxHashMap<&str, Option<&Type>> = FxHashMap::default();
        for (ty, _) in tags.iter().filter(|(_, defines)| *defines) {
            let first = defined.entry(&ty.spelling).or_insert(Some(ty));
            // A definition with no layout must not be given another's.
            *first = first.filter(|first| self.record(ty).is_some() && self.passes_as(first, ty));
        }
        for (ty, _) in &tags {
            if let (Form::Record(id), Some(Some(whole))) = (&ty.form, defined.get(&*ty.spelling))
                && self.records[*id].is_none()
            {
                self.records[*id] = self.record(whole).cloned();
            }
        }
    }

    /// Whether a value of one type arrives whole where the other is taken.
    pub fn passes_as(&self, given: &Type, taken: &Type) -> bool {
        match (&given.form, &taken.form) {
            (Form::Pointer(_), Form::Pointer(_)) => true,
            (Form::Int(a), Form::Int(b)) if a.bits >= 32 => a.bits == b.bits,
            (Form::Array(a, n), Form::Array(b, m)) => n == m && self.passes_as(a, b),
            (Form::Record(a), Form::Record(b)) if a == b => true,
            (Form::Record(_), Form::Record(_)) => match (self.record(given), self.record(taken)) {
                (Some(a), Some(b)) => {
                    let same = |(a, b): (&Field, &Field)| {
                        (a.offset, a.bit_field) == (b.offset, b.bit_field)
                            && self.passes_as(&a.ty, &b.ty)
                    };
                    (a.size, a.union, a.fields.len()) == (b.size, b.union, b.fields.len())
                        && a.fields.iter().zip(&b.fields).all(same)
                }
                (a, b) => a.is_none() && b.is_none(),
            },
            _ => self.agree_unqualified(given, taken),
        }
    }

    /// Whether the two can be types of one object. One may know less than the other.
    pub fn agree(&self, a: &Type, b: &Type) -> bool {
        a.volatile == b.volatile && self.agree_unqualified(a, b)
    }

    fn agree_unqualified(&self, one: &Type, other: &Type) -> bool {
        match (&one.form, &other.form) {
            (Form::Void, Form::Void) | (Form::Bool, Form::Bool) => true,
            (Form::Int(a), Form::Int(b)) => a == b,
            (Form::Float(a), Form::Float(b)) => a == b,
            (Form::Pointer(a), Form::Pointer(b)) | (Form::Function(a), Form::Function(b)) => {
                self.agree(a, b)
            }
            (Form::Array(a, n), Form::Array(b, m)) => {
                n.zip(*m).is_none_or(|(n, m)| n == m) && self.agree(a, b)
            }
            (Form::Record(_), Form::Record(_)) => {
                self.record(one).and(self.record(other)).is_none() || self.passes_as(one, other)
            }
            (Form::Opaque, Form::Opaque | Form::Record(_)) | (Form::Record(_), Form::Opaque) => {
                one.spelling == other.spelling
            }
            _ => false,
        }
    }
}
