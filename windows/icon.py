"""The logo as a Windows icon. The shapes follow pages/components/frame/logo.svg."""

from pathlib import Path

from PIL import Image, ImageDraw

_TEAL = "#14505C"
_YELLOW = "#FEC44F"
_SIDE = 32
_SCALE = 16
_SIZES = (16, 24, 32, 48, 256)


def write_icon(path: Path) -> None:
    """Draw it large, and store it at the sizes that Windows shows."""
    image = Image.new("RGBA", (_SIDE * _SCALE, _SIDE * _SCALE))
    canvas = ImageDraw.Draw(image)

    def box(colour: str, left: float, top: float, right: float, bottom: float, radius: float = 0) -> None:
        edges = [round(edge * _SCALE) for edge in (left, top, right, bottom)]
        canvas.rounded_rectangle(edges, int(radius * _SCALE), fill=colour)

    box(_TEAL, 0, 0, _SIDE, _SIDE, radius=7)
    box("white", 5, 10, 15, 13)
    box("white", 8.4, 13, 11.6, 23)
    box(_YELLOW, 17, 10, 26, 17, radius=3.4)
    box(_YELLOW, 17, 15.4, 26.8, 23, radius=3.7)
    box(_YELLOW, 17, 10, 21, 23)
    box(_TEAL, 20, 12.7, 23.2, 15.2, radius=1)
    box(_TEAL, 20, 17.7, 23.8, 20.3, radius=1)
    image.save(path, sizes=[(size, size) for size in _SIZES])
