"""Checks, scopes, cores, bounds and scripts."""

import math

import pytest

import ulpine as u

x, y = u.FPs("x y", u.Float32())


def test_scopes_and_models_that_outlive_them():
    solver = u.Solver()
    solver.add(x > 1)
    solver.push()
    solver.add([x < 1])
    assert solver.check() == u.unsat
    solver.pop()
    assert solver.check(x == 2) == u.sat
    model = solver.model()
    assert solver.check(x == 3, y == 1) == u.sat
    assert (model[x], model["x"], model[x * x], solver.model()[x]) == (2, 2, 4, 3)
    assert repr(model) == "[x = 2.0]" and x in model and "x" in model and y not in model


def test_a_core_holds_only_the_assumptions_that_conflict():
    solver = u.Solver()
    solver.add(y == x + 1)
    assert solver.check(x > 5, u.fpIsNormal(x), y < 2) == u.unsat
    assert solver.unsat_core() == {x > 5, y < 2}


@pytest.mark.parametrize("engine", ["auto", "propagate", "search", "blast"])
def test_each_engine_finds_a_model(engine):
    assert u.solve(x * x == 9, x < 0, engine=engine, seed=7, threads=2, memory=1 << 20)[x] == -3


def test_calls_out_of_turn_are_refused():
    solver = u.Solver()
    for call in solver.pop, solver.model, solver.unsat_core, solver.reason_unknown:
        with pytest.raises(u.Error, match="there is no"):
            call()
    with pytest.raises(TypeError, match="BoolSort"):
        solver.add(False, x)
    assert solver.check(x > 0) == u.sat
    with pytest.raises(TypeError, match="use another name"):
        solver.add(u.Bool("x"))
    with pytest.raises(TypeError, match="compare it"):
        bool(solver.check())


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("timeout", 0),
        ("timeout", math.nan),
        ("work", 0),
        ("work", 1.5),
        ("threads", 0),
        ("memory", -1),
        ("engine", "z"),
    ],
)
def test_wrong_options_are_named(name, setting):
    with pytest.raises(ValueError, match=name):
        u.Solver(**{name: setting})


def test_propagated_bounds():
    def bounds(**options):
        solver = u.Solver(**options)
        solver.add(x + y >= 1, x + y <= 2)
        return solver.bounds()

    assert bounds() == dict.fromkeys([x, y], u.Range(-33554430, 33554432, nan=False))
    assert bounds(max_ulp=False)[x].max > 1e38


def test_exact_bounds_come_with_models():
    solver = u.Solver()
    solver.add(u.Or(u.fpIsNaN(x), x + 1e12 == 1e12))
    found = solver.bounds(x, exact=True)[x]
    assert found == u.Range(-32767.998046875, 32767.998046875, nan=True)
    assert (found.min_model[x], found.max_model[x]) == (found.min, found.max)
    assert math.isnan(found.nan_model[x])
    solver.add(u.fpIsNaN(x))
    assert solver.bounds(x) == {x: u.Range(None, None, nan=True)}
    solver.add(x > 0)
    assert solver.bounds(x) is None


def test_a_script_is_answered():
    script = "(declare-const |é| Bool) (assert |é|) (check-sat) (assert (not |é|)) (check-sat)"
    assert u.run_smtlib(script) == u.run_smtlib(script.encode("utf-16")) == "sat\nunsat\n"


def test_a_refused_command_raises():
    script = '(echo "a")\n(assert z)'
    with pytest.raises(u.ScriptError, match=r"^line 2 column 9: ") as caught:
        u.run_smtlib(script)
    assert caught.value.replies.startswith('"a"\n(error "line 2')
    with pytest.raises(u.ScriptError, match=r"^line 2 column 9: "):
        u.Solver.from_smtlib(script)


def test_a_loaded_script_shares_its_variables():
    solver = u.Solver.from_smtlib("(declare-const x Float32) (assert (fp.isZero x)) (check-sat)")
    assert solver.variables()["x"] is x
    assert solver.check(x > 0) == u.unsat
    assert solver.check(x != 0) == u.sat and repr(solver.model()) == "[x = -0.0]"
    assert solver.statistics()
