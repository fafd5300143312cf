//! A run with given inputs, as a list of calls or of passes of an endless loop.

use ulpine_ir::{Argument, Callee, ProbeId};

use crate::machine::{Entry, Input, Output, Root, Trace};

/// A call that is made one or more times in a row, with the same inputs.
pub struct Call<'t> {
    /// `None` for a pass of an endless loop.
    pub callee: Option<&'t Callee>,
    /// Places in [`Trace::inputs`].
    pub inputs: Vec<usize>,
    pub repeat: u64,
    /// So many calls, which end with this one, are together made so many times.
    pub cycle: Option<(usize, u64)>,
    /// The numbers that the last of them returned.
    pub results: &'t [Output],
}

impl Call<'_> {
    /// A parameter goes by its name, and what else is drawn is numbered within the call.
    pub fn named<'r>(&self, run: &'r Trace) -> impl Iterator<Item = (String, &'r Input)> {
        let arguments = self.callee.iter().flat_map(|callee| &callee.arguments);
        let parts =
            arguments.flat_map(|it| if let Argument::Drawn(parts) = it { &parts[..] } else { &[] });
        let (own, mut count): (Vec<_>, _) = (parts.map(|(_, draw)| *draw).collect(), 0);
        self.inputs.iter().map(|number| &run.inputs[*number]).map(move |input| {
            match input.part.root {
                Root::Draw(draw) if !own.contains(&draw) => {
                    count += 1;
                    (format!("{}#{count}", input.stem()), input)
                }
                _ => (input.stem(), input),
            }
        })
    }
}

/// Whether an input belongs to some call or pass.
pub fn is_in_call(entry: &Entry, run: &Trace, number: usize) -> bool {
    let owner = owner(run, number);
    match run.inputs[owner].part.root {
        Root::Global(_) => false,
        _ if entry.program.sequence_of(entry.function).is_some() => true,
        Root::Draw(_) => run.history.passes.first().is_some_and(|pass| pass.first_input <= owner),
        _ => false,
    }
}

/// The calls up to where the run first reaches the probe, or else all of them. The passes of an
/// endless loop are listed only if some are repeated.
pub fn calls<'t>(entry: &Entry<'t>, run: &'t Trace, probe: Option<ProbeId>) -> Vec<Call<'t>> {
    let (sequence, history) = (entry.program.sequence_of(entry.function), &run.history);
    let arrival = probe.and_then(|probe| run.reached.get(&probe)?.first.as_ref());
    let used = arrival.map_or(run.inputs.len(), |arrival| arrival.inputs);
    let count = probe.and_then(|probe| history.cycles_until.get(&probe).copied());
    let count = count.or(history.cycle.map(|cycle| cycle.count)).unwrap_or(1);
    if sequence.is_none() && count == 1 {
        return Vec::new();
    }
    let call = |callee, results| Call { callee, inputs: vec![], repeat: 1, cycle: None, results };
    let mut first = call(sequence.and_then(|it| it.init.as_ref()), &[][..]);
    let mut all: Vec<_> = history.passes.iter().map(|pass| call(None, &pass.results)).collect();
    for (number, input) in run.inputs[..used].iter().enumerate() {
        let owner = owner(run, number);
        let pass = history.passes.partition_point(|pass| pass.first_input <= owner).checked_sub(1);
        match (run.inputs[owner].part.root, pass, sequence) {
            (Root::Global(_), ..) => {}
            (Root::Draw(draw), Some(pass), Some(sequence)) if draw == sequence.choice => {
                all[pass].callee = sequence.chosen(input.given());
            }
            (Root::Draw(_), Some(pass), _) => all[pass].inputs.push(number),
            _ => first.inputs.push(number),
        }
    }
    if sequence.is_some() {
        all.truncate(all.iter().take_while(|call| call.callee.is_some()).count());
    }
    if let Some(period) = history.cycle.filter(|_| count > 1).map(|cycle| cycle.period)
        && let Some(last) = all.get_mut(2 * period - 1)
    {
        if period == 1 { last.repeat = count } else { last.cycle = Some((period, count)) }
    }
    let is_cyclic = all.iter().any(|call| call.cycle.is_some());
    all.dedup_by(|later, earlier| {
        let is_same = !is_cyclic && is_same(run, later, earlier);
        if is_same {
            // The later one's buffers are the ones that hold the last results.
            later.repeat += earlier.repeat;
            std::mem::swap(later, earlier);
        }
        is_same
    });
    first.callee.is_some().then_some(first).into_iter().chain(all).collect()
}

/// The input through which this one is reached: a pointer for what is behind it, or else itself.
pub(crate) fn owner(run: &Trace, mut number: usize) -> usize {
    while let Root::Pointee(pointer) = run.inputs[number].part.root {
        number = pointer;
    }
    number
}

/// Calls that lend their own buffers differ, if the code keeps a pointer to one.
fn is_same(run: &Trace, a: &Call, b: &Call) -> bool {
    let function = |call: &Call| call.callee.map(|callee| callee.function);
    let binding = |number: &usize| (run.inputs[*number].stem(), run.inputs[*number].given());
    function(a) == function(b)
        && !run.history.keeps_arguments
        && a.inputs.iter().map(binding).eq(b.inputs.iter().map(binding))
}
