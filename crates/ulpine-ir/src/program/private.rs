//! What no code outside the analysed files can reach: static variables and static functions.

use std::collections::BTreeSet;

use super::*;

/// How many of the variables the report's assumption names.
const NAMED: usize = 8;

impl Program {
    /// Lets each static variable that nothing writes hold its initialiser, and be no input. One
    /// that a range or an assumption names is left as it is, since the user takes it for an input.
    pub fn fix_unwritten_statics(&mut self) {
        let Preconditions { particular, general } = &self.preconditions;
        let preconditions = particular.values().chain(general.values()).flatten();
        let assumed =
            preconditions.flat_map(|it| Effects::own_globals(&self.functions[it.function.0]));
        let (assumed, mut fixed) = (BTreeSet::from_iter(assumed), BTreeSet::new());
        for (id, global) in self.globals.iter_mut().enumerate() {
            if global.is_only_read
                && global.role == Role::Variable
                && !self.ranges.names(&global.name)
                && !assumed.contains(&GlobalId(id))
            {
                (global.role, global.written) = (Role::Hidden, false);
                fixed.insert(GlobalId(id));
            }
        }
        if fixed.is_empty() {
            return;
        }
        let used = Effects::of_calls(self, self.entries.iter().copied()).globals;
        let names = fixed.intersection(&used).map(|id| format!("`{}`", self.globals[id.0].name));
        let mut names = Vec::from_iter(BTreeSet::from_iter(names));
        if names.len() > NAMED {
            let more = names.split_off(NAMED - 1).len();
            names.push(format!("and {more} more"));
        }
        if !names.is_empty() {
            let list = names.join(", ");
            let assumption = format!("a static that no code writes holds its initialiser: {list}");
            self.environment.assumptions.insert(assumption);
        }
    }

    /// Leaves each static function to its callers, unless others may come by its address.
    pub fn keep_public_entries(&mut self) {
        let open = |(_, global): &(usize, &Global)| global.written || !global.is_internal;
        let globals = self.globals.iter().enumerate().filter(open);
        let globals = globals.map(|(id, _)| Holder::Contents(Named::Global(GlobalId(id))));
        let results = (0..self.functions.len()).map(FunctionId);
        let results = results.map(|id| Holder::Contents(Named::Local(id, "return".to_owned())));
        let ends = [Holder::Outside, Holder::Memory, Holder::Vectors];
        let escaped = self.environment.flows.reaching(globals.chain(results).chain(ends));
        let is_private = |id: &FunctionId| {
            let function = &self.functions[id.0];
            function.is_internal
                && !function.has_interrupt_attribute
                && function.aliases.is_empty()
                && !escaped.contains(&Holder::Function(*id))
        };
        (self.private, self.entries) = self.entries.iter().copied().partition(is_private);
    }
}
