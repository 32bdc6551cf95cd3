"""Reading and writing stills."""

import numpy as np
import pytest
from PIL import Image, ImageCms

from cvdgl.errors import InputError
from cvdgl.media.files import images_in, read_image, write_image

from support import oracle
from support.machine import PUBLIC_IMAGES, linux_only
from support.oracle import largest_difference

COLORS = oracle.random_colors()


def test_exif_orientation_is_applied(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6  # to be turned a quarter clockwise
    Image.fromarray(COLORS).save(tmp_path / "a.png", exif=exif)
    assert np.array_equal(read_image(tmp_path / "a.png").pixels, np.rot90(COLORS, -1))


def test_an_embedded_profile_is_applied(tmp_path):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"????").replace(b"gXYZ", b"rXYZ").replace(b"????", b"gXYZ")
    Image.fromarray(COLORS).save(tmp_path / "a.png", icc_profile=swapped)
    assert largest_difference(read_image(tmp_path / "a.png").pixels, COLORS[..., [1, 0, 2]]) <= 1


def test_a_broken_profile_is_reported(tmp_path, caplog):
    Image.fromarray(COLORS).save(tmp_path / "a.png", icc_profile=b"nonsense")
    assert np.array_equal(read_image(tmp_path / "a.png").pixels, COLORS)
    assert "assuming sRGB" in caplog.text


def test_deep_grey_is_scaled_and_reported(tmp_path):
    Image.fromarray(np.array([[0, 128 * 257, 65535]], np.uint16)).save(tmp_path / "a.png")
    still = read_image(tmp_path / "a.png")
    assert still.pixels[0, :, 1].tolist() == [0, 128, 255]
    assert "8 bits" in still.caveat


def test_dropped_frames_are_reported(tmp_path):
    frames = [Image.new("RGB", (4, 4), color) for color in ("red", "blue")]
    frames[0].save(tmp_path / "a.gif", save_all=True, append_images=frames[1:])
    still = read_image(tmp_path / "a.gif")
    assert still.pixels[0, 0, :3].tolist() == [255, 0, 0]
    assert "first frame" in still.caveat


@pytest.mark.parametrize("ending", [".png", ".TIFF", ".webp"])
def test_lossless_formats_keep_every_value(ending, tmp_path):
    pixels = oracle.random_colors(channels=4)
    write_image(tmp_path / f"a{ending}", pixels)
    assert np.array_equal(oracle.read(tmp_path / f"a{ending}"), pixels)


def test_jpeg_is_flattened_on_white_and_keeps_thin_lines(tmp_path):
    pixels = np.zeros((32, 32, 4), np.uint8)
    pixels[:, 9] = (255, 0, 0, 255)
    write_image(tmp_path / "a.jpg", pixels, (300, 300))
    assert (
        largest_difference(
            oracle.read(tmp_path / "a.jpg")[5, 8:11], [[255] * 3, [255, 0, 0], [255] * 3]
        )
        < 12
    )
    assert read_image(tmp_path / "a.jpg").dpi == (300, 300)


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_no_litter(failure, tmp_path, monkeypatch):
    def fail_halfway(image, file, *args, **options):
        file.write(b"half")
        raise failure

    (tmp_path / "a.png").write_bytes(b"old")
    monkeypatch.setattr(Image.Image, "save", fail_halfway)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_image(tmp_path / "a.png", COLORS)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@linux_only
def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (tmp_path / "a.png").touch(0o600)
    write_image(tmp_path / "a.png", COLORS)
    assert (tmp_path / "a.png").stat().st_mode & 0o777 == 0o600


def test_folders_are_listed_as_a_file_manager_would(tmp_path):
    for name in ("fig10.png", "Fig2.JPG", "a2.png", "a.png", "notes.txt", "._a.png"):
        (tmp_path / name).touch()
    assert [path.name for path in images_in(tmp_path)] == [
        "a.png",
        "a2.png",
        "Fig2.JPG",
        "fig10.png",
    ]


def test_every_png_suite_file_opens():
    paths = sorted(PUBLIC_IMAGES.glob("pngsuite/*.png"))
    if not paths:
        pytest.skip("the public images are absent")
    for path in paths:
        pixels = read_image(path).pixels
        assert (pixels.dtype, pixels.shape[2] in (3, 4)) == (np.uint8, True)
