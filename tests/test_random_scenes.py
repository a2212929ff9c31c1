"""Whatever the scene, pixels are finite and light is not negative. GONIO_RANDOM_SCENES=N tries N of each kind."""

import os

import bpy
import numpy as np
import pytest
from support import commands, pictures
from support.chance import Chance

from gonio.addon.nodes import registry
from gonio.engine.core import bounds

pytestmark = pytest.mark.usefixtures("blender")

SEEDS = range(int(os.environ.get("GONIO_RANDOM_SCENES", "10")))
SIGNED = ("Normal", "Position", "UV")


def nodes(names):
    return [f"ShaderNode{name}" for name in names.split()]


FEW_SHADERS = nodes("BsdfDiffuse BsdfTransparent Emission MixShader")
FEW_VALUES = nodes("TexImage TexCoord ValToRGB")
SHADERS = FEW_SHADERS + nodes("AddShader BsdfPrincipled BsdfAnisotropic BsdfGlass BsdfSheen BsdfTranslucent")
VALUES = FEW_VALUES + nodes("Math VectorMath Mapping MapRange TexNoise TexChecker Bump Fresnel NewGeometry RGBCurve")
MEDIA = nodes("VolumeAbsorption VolumeScatter VolumePrincipled Emission")


def assert_sane(chance, use_spectral=False):
    chance.scene()
    bpy.context.scene.gonio.use_spectral, bpy.context.scene.gonio.patch_size = use_spectral, 1
    for name, pixels in pictures.render_passes().items():
        assert np.isfinite(pixels).all(), name
        assert name.endswith(SIGNED) or pixels.min() >= 0, name


@pytest.mark.parametrize("seed", SEEDS)
def test_plain_scenes(seed):
    assert_sane(Chance(seed, FEW_SHADERS, FEW_VALUES, wildness=0.2))


@pytest.mark.parametrize("seed", SEEDS)
def test_rich_scenes(seed):
    integrators = ("PATH", "PATH", "LOCAL", "WHITTED", "DISTRIBUTED", "RADIOSITY")
    assert_sane(Chance(seed, SHADERS + sorted(registry.classes), VALUES, integrators), use_spectral=seed % 3 == 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_scenes_with_media_strands_and_motion(seed):
    shaders = FEW_SHADERS + nodes("BsdfHairPrincipled SubsurfaceScattering")
    assert_sane(Chance(seed, shaders, FEW_VALUES + nodes("TexNoise"), media=MEDIA), use_spectral=seed % 5 == 0)


@pytest.mark.skipif(bounds.CHECKED, reason="the checks are on already")
@pytest.mark.parametrize("kind", ["plain_scenes", "scenes_with_media_strands_and_motion"])
def test_kernels_stay_in_bounds(monkeypatch, kind):
    monkeypatch.setenv("GONIO_CHECK_BOUNDS", "1")
    code, said, errors = commands.python("-m", "pytest", f"{__file__}::test_{kind}", "-p", "no:cacheprovider")
    assert code == 0 and f"{len(SEEDS)} passed" in said, said + errors
