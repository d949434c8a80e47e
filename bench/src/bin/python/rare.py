# Forms that a library may lack.
@a.b[0](c)
async def f(a, b=1, /, c=2, *d: *T, e, f=3, **g) -> h:
    async with a as b, c:
        pass
async def g(a, /, *, b):
    async with (a as b, c as (d, *e),):
        async for x, in await y ** -z: yield
    with (a, b): x = yield from y; del (a), [b.c, d[0]], (); global q;
    with (a, b) as c, (d): return [x async for x in y if (z := x) if not z for w in x]
try: pass
except* (A, B) as e: raise X from e
else: a: int = 1; (b): c; d.e[f] @= lambda x, /, y=1, *z, w, **k: x if y else lambda: z
finally: *a, [b, *c] = d = e[*f], g[:, ::2, 1:, *h], {**a, b: c}, {*a}, {a: b for a, b in c}, f(*a, b=c, *d, **e, f=g)
match = match(case)
match[x]: int
match (x), *y:
    case 1 | -2 | 3+4j | -5-6j | "a" "b" | None | a.b.c as d if d: pass
    case [a, *_] | (a, *b) | () | (a) | {1: a, None: _, b.c: d, **e} | {} | {**e}: pass
    case A() | a.B(c, d=e,) | C(d=_), *case: pass
from ... import (a as b, c,)
from .a.b import *
x = (1 + # a comment
  2) \
  + _
match = case = _
if x: y = r"\"" u'''a''b'''[.5e-3j] if 1else ...