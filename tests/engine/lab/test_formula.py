"""Typed formulas: their values, their sampling, and the mistakes that they can hold."""

import random
import re
from math import pi

import numpy as np
import pytest
from support import declared

from gonio.engine.bsdfs import catalogue
from gonio.engine.core import shipping
from gonio.engine.core.fingerprint import fingerprint
from gonio.engine.core.lanes import Color
from gonio.engine.lab.bsdf import BSDF
from gonio.engine.lab.directions import direction
from gonio.engine.lab.formula import FormulaError, formula, vocabulary
from gonio.engine.shading.closures import closure

RANDOM = np.random.default_rng(4)
LS, VS = direction(RANDOM.uniform(0, 1.5, (2, 200)), RANDOM.uniform(0, 7, (2, 200)))
WARD = """
x = dot(h, t) * cos(turn) + dot(h, b) * sin(turn)
y = dot(h, b) * cos(turn) - dot(h, t) * sin(turn)
diffuse / pi + specular * exp(-((x / sx) ** 2 + (y / sy) ** 2) / h.z ** 2) / (4 * pi * sx * sy * sqrt(l.z * v.z))
"""


def test_the_example():
    bsdf = BSDF(formula("color / pi + ks * max(dot(n, h), 0) ** e"), color=(0.1, 0.2, 0.3), ks=2, e=30)
    cosine = ((LS + VS) / np.linalg.norm(LS + VS, axis=1, keepdims=True))[:, 2:]
    np.testing.assert_allclose(bsdf.evaluate(LS, VS), np.array([0.1, 0.2, 0.3]) / pi + 2 * cosine**30, 1e-4)


def test_operators_and_functions_mean_what_they_do_in_python():
    unary = "sqrt exp exp2 log log2 log10 sin cos tan sinh cosh tanh floor ceil abs radians degrees"
    parts = [f"{name}(a)" for name in unary.split()]
    parts += ["a % -0.3", "a // 0.3", "-a ** 2", "2 ** -a", "pow(a, c)", "min(a, c, 0.5)", "max(a, c)", "(a > c) * 3"]
    parts += ["(1 if 0.2 < a <= c or not a != c else 7)", "(2 if a > 0.5 and c > 0.5 else a)"]
    body = "100 + " + " + ".join(parts)
    expected = [
        eval(body, {**vars(np), "min": min, "max": max, "pow": pow, "a": a, "c": c})
        for a, c in zip(LS[:, 2], VS[:, 2], strict=True)
    ]
    found = BSDF(formula(f"a = l.z; c = dot(v, n); {body}")).evaluate(LS, VS)
    np.testing.assert_allclose(found[:, 0], expected, 1e-5)


def test_vectors_and_colours():
    text = """c = rgb(0.2, 0.4, 0.6)
        ones = length(normalize(l + 2 * v)) * dot(r, reflect(l, n)) * dot(cross(t, b), vector(0, 0, 1))
        zeros = acos(l.z) + asin(l.z) - pi / 2 + atan2(l.z, 2) - atan(l.z / 2) + erf(0) + fract(3)
        ones * mix(c ** 2, clamp(c, 0.3, 0.5), saturate(l.z)) + zeros + (c if v.x > 0 else 0)"""
    c = np.array([0.2, 0.4, 0.6])
    expected = c**2 + (c.clip(0.3, 0.5) - c**2) * LS[:, 2:] + c * (VS[:, :1] > 0)
    np.testing.assert_allclose(BSDF(formula(text)).evaluate(LS, VS), expected, 1e-4)


def test_the_library_terms_are_those_of_cook_torrance():
    cases = {
        "D_ggx(h, m) * G_ggx(l, v, m, m) * F_conductor(c, 1.5, 3)": ("GGX", "SMITH", "CONDUCTOR"),
        "D_beckmann(h, m, m) * G_beckmann(l, v, m) * F_dielectric(c, 1.5)": ("BECKMANN", "SMITH", "DIELECTRIC"),
        "D_gaussian(h, m) * G_v_groove(l, v, h) * F_schlick(c, rgb(0.04, 0.04, 0.04))": (
            "GAUSSIAN",
            "V_GROOVE",
            "SCHLICK",
        ),
        "D_blinn(h, -log(2) / log(cos(m))) * G_v_groove(l, v, h)": ("BLINN", "V_GROOVE", "NONE"),
    }
    text = f"c = dot(v, h); ({' + '.join(cases)}) / (4 * l.z * v.z)"
    choices = [dict(zip(("distribution", "masking", "fresnel"), case, strict=True)) for case in cases.values()]
    nodes = [BSDF(catalogue.find("Cook-Torrance"), diffuse=0, specular=1, slope=0.3, **each) for each in choices]
    np.testing.assert_allclose(
        BSDF(formula(text), m=0.3).evaluate(LS, VS), sum(n.evaluate(LS, VS) for n in nodes), 1e-3
    )


@pytest.mark.parametrize("diffuse", [0.0, 0.1])
@pytest.mark.parametrize(("sx", "sy", "turn"), [(0.08, 0.3, 0), (0.01, 0.02, 0), (0.04, 0.25, 0.1), (0.3, 0.3, 0)])
def test_ward_typed_in_is_as_good_as_the_ward_model(diffuse, sx, sy, turn):
    typed = BSDF(formula(WARD), diffuse=diffuse, specular=0.6, sx=sx, sy=sy, turn=2 * pi * turn)
    built_in = BSDF(catalogue.find("Ward"), diffuse=diffuse, specular=0.6, sigma_x=sx, sigma_y=sy, rotation=turn)
    np.testing.assert_allclose(typed.evaluate(LS, VS), built_in.evaluate(LS, VS), 2e-3, 1e-6)
    vs, us = direction(np.arccos(np.linspace(0.05, 0.95, 12) ** 0.5), np.arange(12))[:, None], RANDOM.random((8000, 3))
    ours, theirs = (
        s.weight[..., 0] * (1 + np.sin(40 * s.direction[..., 0]) / 2)  # under a striped sky
        for s in (typed.sample(vs, us), built_in.sample(vs, us))
    )
    np.testing.assert_allclose(ours.mean(1), theirs.mean(1), 0.04)
    assert ours.var(1).mean() < 2 * theirs.var(1).mean()


@pytest.mark.parametrize(
    ("text", "spread"),
    [
        ("0.2", 0.05),
        ("0.05 + 4 * max(dot(r, v), 0) ** 40", 0.6),
        ("(D_ggx(h, 0.08) + D_beckmann(h, 0.3)) * G_ggx(l, v, 0.2) / (8 * l.z * v.z)", 0.8),
        ("0.02 + 6 * max(dot(l, v), 0) ** 60", 0.6),
        ("1 if 0.9 < h.z < 0.95 else 0", 5),
    ],
    ids=["matte", "phong", "two lobes", "retroreflective", "ring"],
)
def test_any_formula_is_sampled_by_its_density_and_none_of_its_light_is_lost(text, spread):
    bsdf, v = BSDF(formula(text)), direction(0.7, 1.0)
    samples = bsdf.sample(v, np.random.default_rng(1).random((100_000, 3)))
    f, density = bsdf.evaluate_with_pdf(declared.SPHERE, v)
    assert declared.chi_square(samples, density) > 1e-4
    reflected = np.tensordot(abs(declared.SPHERE[..., 2]) * declared.AREAS, f, 2)
    assert samples.weight.mean(0) == pytest.approx(reflected, 0.02)
    assert samples.weight[:, 0].std() < spread * reflected[0]


def test_wild_values_give_finite_light():
    model = formula("a ** c / (h.z - c) + log(a) * D_gaussian(h, a) + 9 ** 9 ** 9 ** 9 * 0 ** c if a != 1 else 1 / c")
    for a, c in np.random.default_rng(2).choice([0, 1, -1, 1e-30, 1e30, np.nan, 0.5], (30, 2)):
        weights = BSDF(model, a=a, c=c).sample(VS, RANDOM.random((200, 3))).weight
        assert not np.isnan(weights).any() and (weights >= 0).all()


def test_names_become_inputs_but_never_code():
    model = formula(
        "k = Color(1, 0.5, 0); q = Number(3, 1, 9)\nk * q * base_Colour * weight * α * ambient * ior * h.z ** e"
    )
    grey = (0.5, 0.5, 0.5)
    plain = {"weight": 0.5, "α": 0.5, "ambient": 0.5, "ior": 1.5, "e": 20}
    assert model.defaults == {"k": (1, 0.5, 0), "q": 3, "base_Colour": grey, **plain}
    assert [name for name in model.declared if model.type_of(name) is Color] == ["k", "base_Colour"]
    assert BSDF(model, q=100).evaluate((0, 0, 1), (0, 0, 1)) == pytest.approx(np.array([1, 0.5, 0]) * 9 * 1.5 / 16)
    assert formula("exec * l.z").code == formula("other * l.z").code


def test_a_formula_can_be_sent_to_the_compilers_process():
    model = formula(WARD)
    for kernel in (closure(model).operation, *model.resources["kernels"][1]._kept.values()):
        assert fingerprint(shipping.unpack(shipping.pack(kernel))) == fingerprint(kernel)


def test_byte_order_marks_line_endings_tabs_and_comments_do_not_matter():
    untidy = "\ufeff# it’s “mine”\r\n\ta\t=\u00a0k * 2\r\r\n  (a +\r\n\t\t1)  # −\r\n"
    assert formula(untidy).code == formula("a = k * 2\na + 1").code


MISTAKES = [
    ("", "1, column 1: the formula is empty"),
    ("1 +", "1, column 4: invalid syntax"),
    ("a = 1\r\n\t2 − a", "2, column 4: minus sign is not allowed: write - instead"),
    ("“a”", "1, column 1: left double quotation mark"),
    ("a ^ 2", "column 3: .*write \\*\\*"),
    ("α + sqr(2)", "column 5: there is no function sqr; did you mean sqrt"),
    ("(1 + 2", "column 1: '\\(' was never closed"),
    ("2 * dot(l, 1)", "column 5: dot takes a vector, a vector"),
    ("l", "not a vector"),
    ("l * color", "cannot be combined"),
    ("1 if a else 2", "column 6: a condition"),
    ("h = 1; h", "h is built in"),
    ("1\n+ 2", "only the last line"),
    ("normal.z", "in a formula it is n"),
    ("__import__(os)", "no function"),
    ("l.__class__", "components"),
    ("import os", "a line is either"),
    ("(x for x in l)", "cannot hold this"),
    ("max(*l)", "cannot hold this"),
    ("1e999", "too large"),
    ("9" * 5000, "too long"),
    ("2j", "plain number"),
    ("a\0", "not allowed"),
    ("-" * 1400 + "1", "nested too deeply"),
    ("(" * 700 + "1" + ")" * 700, "nested"),
    ("1+" * 5000 + "1", "words and signs"),
    ("#" * 30_000, "characters"),
    ("max(" + ",".join(f"a{i}" for i in range(40)) + ")", "32 inputs"),
    ("a = 1\n" + "a = -sin(a * a)\n" * 140, "400 operations"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_is_explained_with_its_position(text, message):
    with pytest.raises(FormulaError, match=message):
        formula(text)


def test_fuzzed_formulas_give_a_clear_error_or_code_of_our_own_words():
    draw, accepted = random.Random(8), 0
    pieces = re.findall(r"\w+|\*\*|\s|.", WARD + "a = Number(1, 0, 2); 1 if a < 2 and not b.x else F_schlick(a, color)")
    pieces += [
        *vocabulary.FUNCTIONS,
        "lambda",
        "None",
        "...",
        "yield",
        "exec",
        "1e38",
        "0x",
        "é",
        "ª",
        "\0",
        "\ud800",
        "\f",
    ]
    for _ in range(3000):
        words = re.findall(
            r"\w+|\*\*|\s|.", draw.choice([WARD, "k = Color(1); k * max(dot(r, v), 0) ** e if l.z > 0 else 0"])
        )
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(words))
            words[at : at + draw.randint(0, 2)] = draw.choices(pieces, k=draw.randint(0, 2))
        text = "".join(words)
        try:
            code, names = vocabulary.resolved(formula(text).code)
        except FormulaError as error:
            assert 1 <= error.line <= text.count("\n") + 1 and error.column >= 1 and error.reason, text
            continue
        accepted += 1
        used = {*re.findall(r"\b(?!x\d)[^\W\d]\w*", code.partition("\n")[2])}
        assert used <= {
            *names,
            *["p", "l", "v", "x", "y", "z", "numbers", "colors", "point", "context", "abs", "not", "return"],
        }, text
    assert accepted > 100
