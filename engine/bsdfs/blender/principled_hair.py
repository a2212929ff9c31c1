"""The Principled Hair BSDF (Chiang, Bitterli, Tappan and Burley 2016, "A practical and controllable hair and fur
model for production path tracing").

Light is reflected at once (R), passes through (TT), is reflected inside once (TRT), or more often. Those four
ways lie in the four lanes of a `Float4`.
"""

from ...core.lanes import Color, Float4, Int4, Vec3, lane_sum, reinterpret, select, with_lane
from ...core.language import Ptr, array, inlined, kernel
from ...core.maths import asin, clamp, exp, log, maximum, mean, pi, rint, safe_sqrt, saturate, sqrt
from ...core.warps import on_circle
from ...shading.model import Lobe, Model, parameter
from ...shading.records import Closure
from ..terms import fresnel
from .hair import ALL_ROUND, azimuth, from_angles

CROSSINGS = Float4(0, 1, 2, 0)
EUMELANIN, PHEOMELANIN = Vec3(0.506, 0.841, 1.653), Vec3(0.343, 0.733, 1.924)  # their absorption


class Fiber(Closure):
    absorption: Color = parameter("Absorption Coefficient", 0.5, high=1e4)
    roughness: float = parameter("Roughness", 0.3, low=1e-3)
    radial_roughness: float = parameter("Radial Roughness", 0.3, low=1e-3)
    coat: float = parameter("Coat", 0.0)
    ior: float = parameter("IOR", 1.55, low=1e-3, high=1e3)
    tilt: float = parameter("Offset", 0.035, low=-pi / 2, high=pi / 2)
    strengths: Vec3 = parameter("Strengths", 1.0, "Of R, TT and the rest", high=1e3)
    attenuations: Ptr[Color] = array(4)
    shares: Float4  # of the samples
    sines: Float4  # of the tilted view's θ
    cosines: Float4
    variances: Float4
    peaks: Float4  # in φ
    width: float  # of the logistic curve in φ
    tail: float  # its share beyond −π
    scales: Float4  # what normalises each way


@inlined
def _color_scale(radial_roughness: float) -> float:
    b = radial_roughness
    return 5.969 + b * (-0.215 + b * (2.532 + b * (-10.73 + b * (5.574 + b * 0.245))))


@inlined
def absorption_for_color(color: Vec3, radial_roughness: float) -> Vec3:
    """Such that a whole head of hair has that colour."""
    return (log(maximum(color, 1e-12)) / _color_scale(radial_roughness)) ** 2


@inlined
def absorption_for_pigment(melanin: float, redness: float, tint: Vec3, radial_roughness: float) -> Vec3:
    pigment = -log(max(1 - melanin, 1e-4)) * ((1 - redness) * EUMELANIN + redness * PHEOMELANIN)
    return pigment + absorption_for_color(tint, radial_roughness)


@inlined
def vary(value: float, random: float, amount: float) -> float:
    return value * (1 + (2 * random - 1) * amount)


@inlined
def _decay(x: Float4) -> Float4:
    """e⁻ˣ for x ≥ 0, within 4 parts in a million, without a call into the C library for each lane."""
    power = maximum(x * -1.442695, -120.0)
    t = (power - rint(power)) * 0.6931472
    scale = reinterpret(Float4, (Int4(rint(power)) + 127) << 23)
    return scale * (1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * (1 / 120))))))


@inlined
def _variance(b: float) -> float:
    return (0.726 * b + 0.812 * b**2 + 3.7 * (b**4) ** 5) ** 2


@kernel
def prepare(p: Fiber, v: Vec3) -> None:
    cos_theta = sqrt(v.y**2 + v.z**2)
    sin_gamma = clamp(-v.y / cos_theta, -1.0, 1.0)  # where across the fibre the ray arrives
    sin_inside = clamp(sin_gamma * cos_theta / sqrt(max(p.ior**2 - v.x**2, 1e-8)), -1.0, 1.0)
    chord = 2 * safe_sqrt(1 - sin_inside**2) / sqrt(max(1 - (v.x / p.ior) ** 2, 1e-8))
    crossing = Color(_decay(Float4(p.absorption) * chord))
    f, a = fresnel.dielectric(v.z, p.ior), p.attenuations
    through, bounce = (1 - f) ** 2 * crossing, f * crossing
    a[0], a[1], a[2] = Color(f * p.strengths.x), through * p.strengths.y, through * bounce * p.strengths.z
    a[3] = a[2] * bounce / maximum(1 - bounce, 1e-6)
    shares = Float4(mean(a[0]), mean(a[1]), mean(a[2]), mean(a[3]))
    p.shares = shares / max(lane_sum(shares), 1e-20)

    c, s = on_circle(p.tilt / (2 * pi))
    c2, s2 = c**2 - s**2, 2 * s * c
    cosines, sines = Float4(c2, c, c2**2 - s2**2, 1), Float4(s2, -s, -2 * s2 * c2, 0)  # of 2, −1, −4 and 0 tilts
    p.sines, p.cosines = v.x * cosines + cos_theta * sines, abs(cos_theta * cosines - v.x * sines)
    variance = _variance(p.roughness)
    p.variances = Float4(_variance(max((1 - p.coat) * p.roughness, 1e-3)), variance / 4, 4 * variance, 4 * variance)
    b = p.radial_roughness
    p.width = sqrt(pi / 8) * (0.265 * b + 1.194 * b**2 + 5.372 * (b**4) ** 5 * b**2)
    p.peaks = CROSSINGS * (2 * asin(sin_inside) + pi) - 2 * asin(sin_gamma)
    p.tail = 1 / (1 + exp(min(pi / p.width, 80.0)))
    azimuthal = with_lane(Float4(1 / (p.width * (1 - 2 * p.tail))), 3, 0.5 / pi)
    p.scales = azimuthal / (p.variances * (1 - _decay(2 / p.variances)))


@inlined
def _damped_bessel(x: Float4) -> Float4:
    """e⁻ˣ I₀(x), from Abramowitz and Stegun's 9.8.1 and 9.8.2."""
    t, r = (x / 3.75) ** 2, 3.75 / x
    near = 1 + t * (3.5156229 + t * (3.0899424 + t * (1.2067492 + t * (0.2659732 + t * (0.0360768 + t * 0.0045813)))))
    tail = 0.00916281 + r * (-0.02057706 + r * (0.02635537 + r * (-0.01647633 + r * 0.00392377)))
    far = 0.39894228 + r * (0.01328592 + r * (0.00225319 + r * (-0.00157565 + r * tail)))
    return select(x < 3.75, near * _decay(x), far / sqrt(x))


@inlined
def _densities(p: Fiber, l: Vec3, v: Vec3) -> Float4:
    """M(θ) N(φ) of each way."""
    cosine = sqrt(l.y**2 + l.z**2)
    miss = ((cosine - p.cosines) ** 2 + (l.x + p.sines) ** 2) / 2  # 1 − cos(θl + θv)
    longitudinal = _decay(miss / p.variances) * _damped_bessel(cosine * p.cosines / p.variances)
    turns = (azimuth(l, v) - p.peaks) / (2 * pi)
    e = _decay(abs(turns - rint(turns)) * (2 * pi / p.width))
    return longitudinal * with_lane(e / (1 + e) ** 2, 3, 1.0) * p.scales


@inlined
def evaluate(p: Fiber, l: Vec3, v: Vec3) -> Color:
    d, a = _densities(p, l, v), p.attenuations
    return (a[0] * d.x + a[1] * d.y + a[2] * d.z + a[3] * d.w) / abs(l.z)


@inlined
def pdf(p: Fiber, l: Vec3, v: Vec3) -> float:
    return lane_sum(_densities(p, l, v) * p.shares)


@kernel
def sample(p: Fiber, v: Vec3, u: Vec3) -> Vec3:
    way, rest = 0, u.z
    while way < 3 and rest >= p.shares[way]:
        way, rest = way + 1, rest - p.shares[way]
    rest, variance = clamp(rest / p.shares[way], 1e-7, 1.0), p.variances[way]
    drop = -variance * log(rest + (1 - rest) * exp(max(-2 / variance, -80.0)))
    sine = (drop - 1) * p.sines[way] + safe_sqrt(drop * (2 - drop)) * on_circle(u.y)[0] * p.cosines[way]
    logistic = -p.width * log(1 / (p.tail + u.x * (1 - 2 * p.tail)) - 1)
    return from_angles(v, sine, p.peaks[way] + clamp(logistic, -pi, pi) if way < 3 else 2 * pi * u.x)


@inlined
def albedo(p: Fiber, v: Vec3) -> Color:
    """The colour of many such hairs together, which guides the denoiser better than that of one."""
    depth = sqrt(Float4(p.absorption)) * _color_scale(min(4 * p.variances.y, 1.0))
    return saturate(Color(_decay(depth)) + p.attenuations[0]) + 1e-4


@inlined
def _reflected(p: Fiber, v: Vec3) -> Color:
    return albedo(p, v) / 2


MODEL = Model(
    name="PrincipledHair",
    parameters=Fiber,
    prepare=prepare,
    lobes=(Lobe(ALL_ROUND, albedo, evaluate, sample, pdf, reflected=_reflected),),
    anisotropic=True,
)
