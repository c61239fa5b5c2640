"""SDF elements, written as nested calls."""

from xml.etree.ElementTree import Element

from shsvl_ros.gazebo.release import Release


def element(tag: str, /, *children: Element, **attributes: str) -> Element:
    """Return an XML element with these children and attributes."""
    made = Element(tag, attributes)
    made.extend(children)
    return made


def value(tag: str, content: object, /, **attributes: str) -> Element:
    """Return an element that holds text, a number or a tuple of numbers."""
    made = Element(tag, attributes)
    parts = content if isinstance(content, tuple) else (content,)
    made.text = " ".join(f"{p:.15g}" if isinstance(p, float) else str(p) for p in parts)
    return made


def values(**contents: object) -> list[Element]:
    """Return a `value` for each keyword."""
    return [value(tag, content) for tag, content in contents.items()]


def geometry(shape: str, **sizes: object) -> Element:
    """Return a box, a cylinder or a sphere."""
    return element("geometry", element(shape, *values(**sizes)))


def visual(name: str, shape: Element, colour: tuple[float, ...], *pose: float) -> Element:
    """Return a `<visual>` element, which is drawn but does not collide."""
    material = element("material", *values(ambient=(*colour, 1), diffuse=(*colour, 1)))
    return element("visual", place(*pose), shape, material, name=name)


def collision(name: str, shape: Element, friction: float, *pose: float) -> Element:
    """Return a `<collision>` element. A contact uses the lower friction of its two surfaces."""
    surface = element("friction", element("ode", *values(mu=friction, mu2=friction)))
    return element("collision", place(*pose), shape, element("surface", surface), name=name)


def place(*pose: float) -> Element:
    """Return a pose: x, y, z, roll, pitch and yaw, with zero for those left out."""
    return value("pose", (*pose, 0, 0, 0, 0, 0, 0)[:6])


def system(release: Release, library: str, **settings: object) -> Element:
    """Return the plugin element for one of Gazebo's own systems, such as `diff-drive`."""
    return element(
        "plugin",
        *values(**settings),
        filename=f"{release.library_prefix}{library}-system",
        name=release.class_prefix + library.title().replace("-", ""),
    )
