//! A dense primal simplex method for small systems of rows. Nothing trusts its result.
//!
//! It minimises the depth `t` subject to `row <= t` for each row, scaled to unit length, with
//! every symbol in [-1, 1]. It starts from the centre of the box and moves only the symbols
//! that it must, which keeps a point near to where the rows were linearised.

use std::collections::BTreeMap;

use super::form::Form;
use crate::graph::NodeId;
use crate::limits::Work;

/// The largest tableau that is worth solving in each box.
const CELLS: usize = 60_000;
const TOLERANCE: f64 = 1e-11;

pub(crate) struct Solution {
    /// A value for each of some symbols, in order.
    pub(crate) point: Vec<(NodeId, f64)>,
    /// If even that point breaks a row: a weight for each, by which their sum seems to be
    /// positive throughout the box.
    pub(crate) weights: Option<Vec<f64>>,
}

#[derive(Clone, Copy)]
struct Variable {
    /// Its place among the symbols, then the rows, then the depth.
    id: usize,
    value: f64,
    lo: f64,
    hi: f64,
}

/// Each basic variable as a linear function of the others.
struct Tableau {
    cells: Vec<Vec<f64>>,
    basic: Vec<Variable>,
    free: Vec<Variable>,
}

/// A symbol that only one row has takes its best value there, unless it is `wanted`.
pub(crate) fn deepest_point(
    rows: &[Form],
    wanted: impl Fn(NodeId) -> bool,
    spent: &mut Work,
) -> Option<Solution> {
    let mut uses = BTreeMap::<NodeId, u32>::new();
    rows.iter().flat_map(|row| &row.terms).for_each(|term| *uses.entry(term.0).or_default() += 1);
    let symbols: Vec<_> = uses
        .into_iter()
        .filter(|&(symbol, uses)| uses > 1 || wanted(symbol))
        .map(|entry| entry.0)
        .collect();
    let (height, width) = (rows.len(), symbols.len());
    if height * width == 0 || height * width > CELLS {
        return None;
    }

    let scales: Vec<_> = rows.iter().map(|row| 1.0 / row.radius()).collect();
    let mut tableau = Tableau { cells: Vec::new(), basic: Vec::new(), free: Vec::new() };
    tableau.free.extend((0..width).map(|id| Variable { id, value: 0.0, lo: -1.0, hi: 1.0 }));
    for (row, scale) in rows.iter().zip(&scales) {
        let (mut cells, mut room) = (vec![0.0; width + 1], row.slack - row.centre);
        for &(symbol, coefficient) in &row.terms {
            match symbols.binary_search(&symbol) {
                Ok(column) => cells[column] = coefficient * scale,
                Err(_) => room += coefficient.abs(),
            }
        }
        cells[width] = -1.0;
        tableau.basic.push(Variable {
            id: width + tableau.cells.len(),
            value: 0.0,
            lo: f64::NEG_INFINITY,
            hi: room * scale,
        });
        tableau.cells.push(cells);
    }
    let tightest =
        (0..height).min_by(|&a, &b| tableau.basic[a].hi.total_cmp(&tableau.basic[b].hi))?;
    tableau.free.push(Variable {
        id: width + height,
        value: 0.0,
        lo: f64::NEG_INFINITY,
        hi: f64::INFINITY,
    });
    tableau.basic[tightest].value = tableau.basic[tightest].hi;
    tableau.pivot(tightest, width);

    for _ in 0..3 * (height + width) {
        *spent += 100 + (height * width) as Work;
        if !tableau.improve(tightest) {
            break;
        }
    }
    let weights = (tableau.basic[tightest].value > 0.0).then(|| {
        let mut weights = vec![0.0; height];
        for (variable, cost) in
            tableau.free.iter().zip(&tableau.cells[tightest]).filter(|(v, _)| v.id >= width)
        {
            weights[variable.id - width] = -cost * scales[variable.id - width];
        }
        weights
    });
    let mut point: Vec<_> = symbols.into_iter().map(|symbol| (symbol, 0.0)).collect();
    for variable in
        tableau.basic.iter().chain(&tableau.free).filter(|v| v.id < width && v.value.is_finite())
    {
        point[variable.id].1 = variable.value;
    }
    Some(Solution { point, weights })
}

impl Tableau {
    /// One step that lowers the basic variable at `objective`, if there is one.
    fn improve(&mut self, objective: usize) -> bool {
        let costs = &self.cells[objective];
        let room = |variable: &Variable, rate: f64| {
            (if rate > 0.0 { variable.hi - variable.value } else { variable.value - variable.lo })
                .max(0.0)
        };
        let movable = (0..costs.len())
            .filter(|&j| costs[j].abs() > TOLERANCE && room(&self.free[j], -costs[j]) > 0.0);
        let Some(column) = movable.max_by(|&a, &b| costs[a].abs().total_cmp(&costs[b].abs()))
        else {
            return false;
        };
        let direction = -costs[column].signum();

        let (mut step, mut blocker) = (room(&self.free[column], direction), None);
        for (row, variable) in self.basic.iter().enumerate() {
            let rate = self.cells[row][column] * direction;
            if rate.abs() > 100.0 * TOLERANCE && room(variable, rate) / rate.abs() < step {
                (step, blocker) = (room(variable, rate) / rate.abs(), Some((row, rate)));
            }
        }
        let to_bound = |variable: &mut Variable, rate: f64| {
            variable.value = if rate > 0.0 { variable.hi } else { variable.lo }
        };
        match blocker {
            Some((row, rate)) => {
                to_bound(&mut self.basic[row], rate);
                self.pivot(row, column);
            }
            None if step.is_finite() => {
                to_bound(&mut self.free[column], direction);
                self.update_values();
            }
            None => return false,
        }
        true
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.cells[row]);
        let inverse = 1.0 / std::mem::replace(&mut solved[column], -1.0);
        solved.iter_mut().for_each(|cell| *cell *= -inverse);
        for cells in
            self.cells.iter_mut().filter(|cells| cells.get(column).is_some_and(|&c| c != 0.0))
        {
            let factor = std::mem::take(&mut cells[column]);
            cells.iter_mut().zip(&solved).for_each(|(cell, by)| *cell += factor * by);
        }
        self.cells[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        self.update_values();
    }

    /// From scratch, since the values that matter can be far smaller than those passed on the way.
    fn update_values(&mut self) {
        for (variable, cells) in self.basic.iter_mut().zip(&self.cells) {
            variable.value =
                cells.iter().zip(&self.free).map(|(cell, free)| cell * free.value).sum();
        }
    }
}
