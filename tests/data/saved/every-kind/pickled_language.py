"""The language of the tables that release cbcac61 pickled here."""

from strictum import Node


class T(Node):
    pass


class V(T, variable=True, notation="{}"):
    name: str


class Abs(T, notation="λ{x}. {b}", binds={"x": "b"}):
    x: V
    b: T


class App(T, notation="{} {}", precedence=9, associativity="left"):
    f: T
    a: T
