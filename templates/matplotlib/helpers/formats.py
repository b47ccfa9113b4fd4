"""Numbers as d3 writes them: halves round away from zero, and minus is U+2212."""

import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext


def format_number(value, comma=",", digits=12):
    """As many digits as the number needs, up to `digits`."""
    if 0 < value < 10**digits and value % 1 == 0:  # Nothing to round, and quicker.
        return f"{value:{comma}.0f}"
    number = Context(digits, ROUND_HALF_UP).normalize(Decimal(value + 0.0))
    text = format(number, f"{comma}f" if -7 < number.adjusted() < digits else "e")
    return "(missing)" if number.is_nan() else re.sub("^-", "−", text)


def format_fixed(value, pattern, prefix=""):
    """By a Python pattern that ends in `f` or `%`."""
    percent = "%" if pattern.endswith("%") else ""
    number = Decimal(value * (100.0 if percent else 1.0))
    with localcontext(Context(rounding=ROUND_HALF_UP)):
        digits = format(number.copy_abs(), pattern[:-1].lstrip("+") + "f")
    plus = "+" if pattern.startswith("+") else ""
    sign = "−" if number.is_signed() and (plus or digits.strip("0.")) else plus
    return "(missing)" if number.is_nan() else sign + prefix + digits + percent


def format_si(value, digits=6):
    """With an SI prefix, as in 1.5k."""
    number = Context(digits, ROUND_HALF_UP).normalize(Decimal(value + 0.0))
    power = max(-8, min(8, number.adjusted() // 3))
    text = f"{number.scaleb(-3 * power):f}{'yzafpnµm kMGTPEZY'[8 + power]}".strip()
    return "(missing)" if number.is_nan() else text.replace("-", "−")


def d3_digits(size, kind, precision):
    """The digits of a number that is not negative, and the unit that follows them."""
    if kind in "%p":
        return d3_digits(size * 100, "f" if kind == "%" else "r", precision)[0], "%"
    if kind in "bodxX":
        return format(int(Decimal(size).to_integral(ROUND_HALF_UP)), kind), ""
    if kind == "f":
        with localcontext(Context(rounding=ROUND_HALF_UP)):
            return format(Decimal(size), f".{precision}f"), ""
    count = precision + (kind == "e")
    number = Context(count, ROUND_HALF_UP).create_decimal(size)
    power, unit = number.adjusted(), ""
    if kind == "s":
        thousands = max(-8, min(8, power // 3))
        unit = "yzafpnµm kMGTPEZY"[8 + thousands].strip()
        number, power = number.scaleb(-3 * thousands), power - 3 * thousands
    if kind == "e" or (kind == "g" and not -7 < power < count):
        return f"{number.scaleb(-power):.{count - 1}f}e{power:+}", ""
    places = max(0, count - 1 - power)
    return f"{number:.{places}f}", unit


def d3_format(value, specifier):
    """All of d3's number formats."""
    if math.isnan(value):
        return "(missing)"
    grammar = r"(?:(.)?([<>=^]))?([-+( ])?([$#])?(0)?(\d*)(,)?(?:\.(\d+))?(~)?(.)?"
    parts = re.fullmatch(grammar, specifier).groups("")
    fill, align, sign, symbol, zero, width, comma, precision, trim, kind = parts
    fill, align = ("0", "=") if zero else (fill or " ", align or ">")
    if kind == "n":
        comma, kind = ",", "g"
    elif kind not in [*"%bdefgoprsXx"]:
        precision, trim, kind = precision or (15 if kind == "c" else 12), "~", "g"
    least = int(kind in "gprs")
    precision = max(least, min(20 + least, int(precision or 6)))
    text, unit = d3_digits(abs(float(value)), kind, precision)
    if trim:
        text = re.sub(r"(?:(\.\d*[1-9])|\.)0*(?=e|$)", r"\1", text)
    is_zero = not text.split("e+")[0].strip("0.")
    if math.copysign(1, value) < 0 and (sign == "+" or not is_zero):
        before, closing = ("(", ")") if sign == "(" else ("−", "")
    else:
        before, closing = sign.strip("-("), ""
    if symbol == "$":
        before, unit = before + "$", unit.strip("%")
    elif symbol and kind in "boxX":
        before += "0" + kind.lower()
    rest = "" if kind in "xX" else text.lstrip("0123456789")
    whole, after = text.removesuffix(rest), rest + unit + closing
    room, zeros = int(width or 0) - len(before + after), (fill, align) == ("0", "=")
    if comma:
        padded = zeros and len(whole) < room
        whole = re.sub(r"(?<=.)(?=(...)+$)", ",", whole.zfill(room if zeros else 0))
        kept = room + len(before)
        whole = whole[-kept - whole[-kept:].startswith(",") :] if padded else whole
    padding = fill * (room - len(whole))
    if align == "=":
        return before + padding + whole + after
    left = {"<": 0, "^": len(padding) // 2}.get(align, len(padding))
    return padding[:left] + before + whole + after + padding[left:]


def number_key(value):
    """Text that tells numbers apart, and reads back as a number."""
    number = Context(15, ROUND_HALF_UP).normalize(Decimal(value + 0.0))
    text = format(number, "f" if -7 < number.adjusted() < 21 else "e")
    return "(missing)" if number.is_nan() else text


def format_duration(value):
    """Milliseconds as 26:04:00; from an hour on, without parts of a second."""
    if math.isnan(value):
        return "(missing)"
    unit = 1 if abs(value) < 36e5 else 1000
    seconds, millis = divmod(int(abs(value) / unit + 0.5) * unit, 1000)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{millis:03}"
    return "−" * int(value < 0) + text.rstrip("0").rstrip(".")
