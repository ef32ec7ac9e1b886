"""The example models on scenes that the generator has not seen. `pytest -s` prints the figures."""

import functools
import importlib
from pathlib import Path

import dask
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import eliminant
import model_scenes

MODELS = Path(__file__).parents[2] / "examples/models"
INSTANCES = 2000


@functools.cache
def solver(name):
    return eliminant.Solver(MODELS / f"{name}.poly")


def p3p_instances(count):
    return model_scenes.p3p(np.random.default_rng(0), count, "general")


@pytest.mark.parametrize("scene", model_scenes.MODELS, ids=lambda scene: scene.__name__)
def test_a_model_holds_on_special_data(scene):
    name = scene.__name__
    for regime in model_scenes.MODELS[scene]:
        given, truth = scene(np.random.default_rng(1), INSTANCES, regime)
        rows, counts = solver(name).batch(**given)
        missed = np.mean(model_scenes.errors(solver(name).named(rows), truth) > 1e-6)
        instances, places = np.nonzero(np.arange(rows.shape[1]) < counts[:, None])
        repeated = {key: stack[instances] for key, stack in given.items()}
        worst = model_scenes.misfits(name, repeated, solver(name).named(rows[instances, places])).max()
        print(f"{name}, {regime}: {missed:.2%} missed, worst misfit {worst:.0e}")
        assert missed <= 0.005 and worst < 1e-5, regime


def test_a_batch_agrees_with_single_calls_and_with_the_written_file(tmp_path, monkeypatch):
    (given, _), p3p = p3p_instances(11), solver("p3p")
    p3p.write(tmp_path / "written_p3p.py")
    monkeypatch.syspath_prepend(tmp_path)
    written = importlib.import_module("written_p3p")
    rows, counts = p3p.batch(**given)
    assert p3p.outputs == {"R": (3, 3), "t": (3,)} and rows.shape == (11, 4, 12)
    for k, count in enumerate(counts):
        one = {name: stack[k] for name, stack in given.items()}
        wanted = np.sort(p3p.named(rows[k, :count]).t, axis=0)
        assert_allclose(np.sort(p3p(**one).outputs.t, axis=0), wanted, atol=1e-8)
        assert_allclose(np.sort(written.solve(**one).real[:, 9:], axis=0), wanted, atol=1e-8)
        assert np.isnan(rows[k, count:]).all()


def test_a_batch_shares_single_values_and_survives_bad_instances():
    (given, _), p3p = p3p_instances(3), solver("p3p")
    rays = np.stack([given["x"][0], np.full((3, 3), np.nan), given["x"][0]])
    rows, counts = p3p.batch(x=rays, X=given["X"][0])
    assert counts[0] == counts[2] > counts[1] == 0
    assert p3p.batch(x=rays[:0], X=given["X"][0])[0].shape == (0, *rows.shape[1:])
    for stacks, words in [
        ({"x": rays}, "no value"),
        ({"x": rays, "X": rays, "y": 1}, "no parameter"),
        ({"x": rays, "X": rays[:2]}, "differ in length"),
        ({"x": rays, "X": rays[:, 0, :2]}, "shape"),
    ]:
        with pytest.raises(eliminant.InputError, match=words):
            p3p.batch(**stacks)
    with pytest.raises(eliminant.InputError, match="extension"):
        p3p.write("solver.txt")


def test_batches_spread_over_dask_workers():
    (given, _), p3p = p3p_instances(400), solver("p3p")
    parts = [{name: stack[k : k + 200] for name, stack in given.items()} for k in (0, 200)]
    tasks = [dask.delayed(p3p.batch)(**part) for part in parts]
    found = dask.compute(*tasks, scheduler="processes", num_workers=2)
    assert_array_equal(np.concatenate([counts for _, counts in found]), p3p.batch(**given)[1])
    assert_allclose(np.concatenate([rows for rows, _ in found]), p3p.batch(**given)[0], atol=1e-9)
