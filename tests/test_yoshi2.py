import numpy as np
import pytest
from PIL import Image
from scipy import sparse
from scipy.sparse.linalg import spsolve

import cvdgl
from cvdgl.enhance.yoshi2 import method
from cvdgl.enhance.yoshi2.grids import NumpyGrids
from cvdgl.gpu.grids import GpuGrids
from cvdgl.resources import SAMPLES

from support import oracle
from support.machine import run_cvdgl
from support.oracle import largest_difference, random_colors, read

RED, GREEN = (200, 80, 60), (100, 140, 60)


def recolor(picture, kind="deutan", severity=1.0, backend="auto", **options):
    return cvdgl.recolor(picture, kind, severity, "yoshi2", backend, **options)


def sample(name, size):
    with Image.open(SAMPLES / name) as image:
        return np.asarray(image.convert("RGB").resize(size, Image.Resampling.BOX))


def flag(width, height):
    return np.array([[RED] * (width // 2) + [GREEN] * (width - width // 2)] * height, np.uint8)


def by_the_paper(picture, kind, sign, weights=None):
    """Equations 3 to 13, with each channel of Eq. 12's resting state solved directly."""
    height, width, _ = picture.shape
    u = picture.reshape(-1, 3) / 255
    s = oracle.from_linear(oracle.to_linear(u) @ oracle.published_matrix(kind, 1).T)
    e_d = np.linalg.svd(u - s - (u - s).mean(axis=0), full_matrices=False).Vh[0]
    e_c = np.cross(e_d, [0.2126, 0.7152, 0.0722])
    e_c /= np.linalg.norm(e_c)

    def forward(n):
        return sparse.diags([[-1.0] * (n - 1) + [0], np.ones(n - 1)], [0, 1], (n, n))

    gradient = sparse.vstack(
        [
            sparse.kron(sparse.eye(height), forward(width)),
            sparse.kron(forward(height), sparse.eye(width)),
        ]
    )
    du, ds = ((gradient @ each).reshape(2, -1, 3) for each in (u, s))
    term = (du @ e_d)[..., None] * e_c
    a, b, c = (each.sum(axis=(0, 2)) for each in (term**2, 2 * term * ds, ds**2 - du**2))
    chi = (-b + sign * np.sqrt(np.maximum(b * b - 4 * a * c, 0))) / np.where(a > 0, 2 * a, 1)
    target = du + chi.clip(-4, 4)[:, None] * term
    if weights is None:
        weights = np.exp(-(oracle.to_lab(u)[:, 1:] ** 2).sum(axis=1) / 100**2 / (2 * 0.05**2))
    attachment = sparse.diags(weights.ravel() + 0.02 / max(width, height) ** 2)
    system = (gradient.T @ gradient + attachment).tocsc()
    solution = spsolve(system, gradient.T @ target.reshape(-1, 3) + attachment @ u)
    return oracle.to_bytes(solution.reshape(picture.shape))


@pytest.mark.parametrize(
    ("picture", "kind"),
    [
        (sample("chart.png", (251, 187)), "deutan"),
        (sample("dot-plate.png", (200, 200)), "protan"),
        (sample("surface.png", (240, 181)), "deutan"),
        (flag(300, 200), "deutan"),
        (flag(700, 3), "protan"),
        (flag(40, 1).swapaxes(0, 1), "deutan"),
        (random_colors(33, 65), "deutan"),
    ],
    ids=["chart", "plate", "surface", "no neutral", "strip", "column", "noise"],
)
def test_against_a_direct_solution(picture, kind, backend):
    result = recolor(picture, kind, backend=backend)
    assert largest_difference(result, picture) > 20
    assert min(largest_difference(result, by_the_paper(picture, kind, s)) for s in (1, -1)) <= 1


@pytest.mark.parametrize("bluer", [RED, GREEN])
def test_the_sign_is_the_one_that_changes_less(bluer):
    picture = flag(64, 64)
    picture[(picture == bluer).all(axis=2), 2] += 50
    nearer = min(
        (by_the_paper(picture, "deutan", sign) for sign in (1, -1)),
        key=lambda each: np.abs(each - picture.astype(int)).sum(),
    )
    assert largest_difference(recolor(picture), nearer) <= 1


def test_a_sequence_keeps_its_sign():
    first, second = flag(64, 64), flag(64, 64)
    first[:, :32, 2] += 20
    second[:, 32:, 2] += 20

    def bluer_side(result):
        return np.sign(int(result[0, 0, 2]) - int(result[0, -1, 2]))

    recolorer = cvdgl.Recolorer(method="yoshi2")
    assert bluer_side(recolor(first)) != bluer_side(recolor(second))
    assert bluer_side(recolorer(first)) == bluer_side(recolorer(second))


def test_large_areas_get_no_halo(backend):
    result = recolor(flag(1200, 700), backend=backend)
    assert np.ptp(result[:, :600], axis=(0, 1)).max() <= 1
    seen = oracle.to_lab(oracle.simulated(result[0, [0, -1]]) / 255)
    assert np.linalg.norm(seen[0] - seen[1]) > 30


@pytest.mark.parametrize("kind", ["protan", "deutan"])
def test_the_plate_becomes_readable_and_its_paper_stays(kind, backend):
    plate = read(SAMPLES / "dot-plate.png")[..., :3]
    result = recolor(plate, kind, backend=backend)
    redness = oracle.to_lab(plate / 255)[..., 1]

    def separation(picture):
        """Of the number's dots from the others, in blue against yellow, over their spread."""
        yellowness = oracle.to_lab(oracle.simulated(picture, kind) / 255)[..., 2]
        number, rest = yellowness[redness > 20], yellowness[redness < -15]
        return abs(number.mean() - rest.mean()) / np.hypot(number.std(), rest.std())

    assert separation(plate) < 1 or kind == "protan"  # the plate is made for a deuteranope
    assert separation(result) > max(2, separation(plate))
    change = np.abs(result - plate.astype(int))[(plate == plate[0, 0]).all(axis=2)]
    assert change.mean() < 0.5
    assert np.percentile(change, 99) <= 3


def test_an_attachment_of_ones_own(backend):
    picture, weights = flag(90, 60), np.zeros((60, 90))
    weights[:, :45] = 1
    result = recolor(picture, backend=backend, attachment=lambda rgb: rgb[..., 0] > 0.6)
    assert np.array_equal(result[:, :45], picture[:, :45])
    expected = (by_the_paper(picture, "deutan", sign, weights) for sign in (1, -1))
    assert min(largest_difference(result, each) for each in expected) <= 1


def test_the_pyramid_is_bicubic(on_gpu):
    picture = random_colors(38, 46) // 2 + 64
    field = picture[..., 0].astype(np.float32)

    def resample(grids):
        halved = grids.halved(grids.picture(picture))
        halved = halved if isinstance(halved, np.ndarray) else halved.surface.read()
        doubled = grids.values(grids.enlarged(grids.field(field), (92, 76)))
        grids.close()
        return halved[..., 0] / 257, doubled

    on_the_gpu = on_gpu(lambda pipeline: resample(GpuGrids(pipeline.passes, pipeline.measurer)))
    for result in (*on_the_gpu, *resample(NumpyGrids())):
        expected = Image.fromarray(field).resize(result.shape[::-1], Image.Resampling.BICUBIC)
        inner = np.s_[3:-3, 3:-3]  # Pillow treats the border otherwise
        assert largest_difference(result[inner], np.asarray(expected)[inner]) < 0.01


def test_what_needs_no_change_gets_none(backend):
    greys = random_colors()[..., :1].repeat(3, axis=2)
    for picture in (greys, flag(1, 1), flag(1, 30)):
        assert np.array_equal(recolor(picture, backend=backend), picture)
    for options in ({"severity": 0}, {"strength": 0}):
        assert np.array_equal(recolor(flag(9, 9), backend=backend, **options), flag(9, 9))


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), ("u2", 65535), ("f4", 1)])
def test_depths_and_alpha(dtype, white, backend):
    rgba = np.dstack([flag(60, 40), np.full((40, 60), 255)])
    rgba[:10] = random_colors(10, 60, 4) * (1, 1, 1, 0)
    on_white = np.where(rgba[..., 3:] == 0, 255, rgba[..., :3]).astype(np.uint8)
    picture = (rgba * (white / 255)).astype(dtype)
    result = recolor(picture, backend=backend)
    assert result.dtype == picture.dtype
    assert np.array_equal(result[..., 3], picture[..., 3])
    assert largest_difference(result[10:, :, :3] * (255 / white), recolor(on_white)[10:]) <= 1


def test_a_huge_picture_is_solved_on_fewer_pixels(monkeypatch):
    whole = recolor(flag(403, 301))
    monkeypatch.setattr(method, "_LARGEST_AREA", 40_000)
    difference = np.abs(recolor(flag(403, 301)) - whole.astype(int)).max(axis=(0, 2))
    assert np.flatnonzero(difference > 1).tolist() == [201]  # the edge's own column


def test_a_paletted_image_may_need_more_colours():
    image = Image.fromarray(sample("chart.png", (200, 150))).quantize(16)
    result = recolor(image)
    assert result.mode == "P"
    expected = recolor(np.asarray(image.convert("RGB"))).astype(int)
    assert np.abs(np.asarray(result.convert("RGB")) - expected).mean() < 1


def test_the_command(tmp_path):
    Image.fromarray(flag(50, 40)).save(tmp_path / "a.png")
    result = run_cvdgl("recolor", "a.png", "--method", "yoshi2", "-o", "b.png", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert np.array_equal(read(tmp_path / "b.png"), recolor(flag(50, 40)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recolor(["red", "green"]), "a list has none"),
        (lambda: recolor(flag(8, 8), attachment=lambda rgb: rgb), "a weight for each pixel"),
        (lambda: recolor(flag(8, 8), attachment=lambda rgb: rgb[..., 0] * 9), r"in 0\.\.1"),
        (lambda: cvdgl.recolor(flag(8, 8), attachment=np.ones_like), "goes with the method yoshi2"),
        (lambda: cvdgl.Overlay(mode="recolor", method="yoshi2"), "choose from adaptive"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
