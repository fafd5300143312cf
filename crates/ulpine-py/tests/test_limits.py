"""Limits, threads and Ctrl-C."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import ulpine as u


@contextmanager
def ctrl_c():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        yield
    signal.signal(signal.SIGINT, usual)


def test_a_time_limit_gives_unknown_or_raises(hard):
    solver = u.Solver.from_smtlib(hard)
    solver.timeout = 0.02
    assert (solver.timeout, solver.check()) == (0.02, u.unknown)
    assert solver.reason_unknown() == "the time limit was reached"
    with pytest.raises(u.Undecided, match="time limit"):
        solver.bounds(exact=True)
    with pytest.raises(u.Undecided, match="time limit"):
        u.solve(u.Bool("p"), timeout=1e-9)


def test_a_work_limit_gives_unknown_and_can_be_lifted(hard):
    solver = u.Solver.from_smtlib(hard, work=2e6)
    assert (solver.work, solver.check()) == (2_000_000, u.unknown)
    assert solver.reason_unknown() == "the work limit was reached"
    solver.work = None
    assert (solver.work, solver.check(u.BitVec("a", 110) == 0)) == (None, u.unsat)


def test_another_thread_runs_during_a_check_and_can_end_it(hard):
    solver = u.Solver.from_smtlib(hard)
    threading.Timer(0.1, solver.interrupt).start()
    assert (solver.check(), solver.reason_unknown()) == (u.unknown, "interrupted")


def test_threads_may_read_one_model():
    x = u.FP("x", u.Float64())
    model = u.solve(x == 3)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: model[x * n], range(300))) == list(range(0, 900, 3))


def test_ctrl_c_ends_a_check_and_leaves_the_solver_fit_for_use(hard):
    # With no limit, only Ctrl-C can end these.
    solver = u.Solver.from_smtlib(hard)
    with ctrl_c():
        solver.check()
    with ctrl_c():
        solver.bounds(exact=True)
    assert solver.check(u.BitVec("a", 110) == 0) == u.unsat


def test_ctrl_c_ends_a_script_even_after_a_reset(hard):
    with ctrl_c():
        u.run_smtlib(f"(reset) {hard} (check-sat) (check-sat)")


def test_python_exits_cleanly_while_a_daemon_thread_checks(hard):
    program = """import sys, threading, time, ulpine
threading.Thread(target=ulpine.Solver.from_smtlib(sys.argv[1]).check, daemon=True).start()
time.sleep(0.05)"""
    done = subprocess.run([sys.executable, "-c", program, hard], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
