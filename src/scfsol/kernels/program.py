"""Write a kernel in LLVM's assembly language, and compile that to machine code."""

import ctypes
import struct
import sys
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import Any

LANES = 8  # points that go through each instruction together
REAL, FLAG = f"<{LANES} x double>", f"<{LANES} x i1>"

# The function takes the addresses of a table of inputs and a table of outputs, and the length of their rows.
_FUNCTION = """
define void @run(ptr noalias %inputs, ptr noalias %outputs, i64 %points) nounwind {{
entry:
  br label %block
block:
  %at = phi i64 [0, %entry], [%next, %end]
  {body}
  br label %end
end:
  %next = add i64 %at, {lanes}
  %more = icmp slt i64 %next, %points
  br i1 %more, label %block, label %done
done:
  ret void
}}
"""
# The C library's functions take one number at a time.
_LANE = """
  %argument{i} = extractelement {real} %values, i32 {i}
  %result{i} = call double %function(double %argument{i})
  %results{next} = insertelement {real} %results{i}, double %result{i}, i32 {i}
"""
_EACH = f"""
define internal {REAL} @each(ptr %function, {REAL} %values) noinline nounwind memory(none) willreturn {{
  %results0 = freeze {REAL} poison
  {"".join(_LANE.format(real=REAL, i=i, next=i + 1) for i in range(LANES))}
  ret {REAL} %results{LANES}
}}
"""


class Unsupported(TypeError):
    """The function does something that only numpy can do."""


class Program:
    """The instructions recorded so far. Each gives a named value, which later instructions refer to."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.known: dict[str, str] = {}  # each instruction's name, so that nothing is computed twice
        self.label = "block"
        self._numbers = count()

    def new_name(self) -> str:
        return f"v{next(self._numbers)}"

    def emit(self, instruction: str) -> str:
        if instruction not in self.known:
            self.known[instruction] = name = f"%{self.new_name()}"
            self.lines.append(f"{name} = {instruction}")
        return self.known[instruction]

    def enter(self, label: str) -> None:
        self.lines.append(f"{label}:")
        self.label = label

    def load(self, row: int) -> str:
        return self.emit(f"load {REAL}, ptr {self._address('inputs', row)}, align 8")

    def store(self, row: int, value: str) -> None:
        self.lines.append(f"store {REAL} {value}, ptr {self._address('outputs', row)}, align 8")

    def _address(self, array: str, row: int) -> str:
        offset = self.emit(f"add i64 %at, {self.emit(f'mul i64 %points, {row}')}")
        return self.emit(f"getelementptr double, ptr %{array}, i64 {offset}")

    def call(self, function: str, value: str) -> str:
        """Call a function of the C library, such as log."""
        return self.emit(
            f"call {REAL} @each(ptr inttoptr (i64 {_c_address(function)} to ptr), {REAL} {value})"
        )

    def compiled(self) -> Callable[[int, int, int], None]:
        llvm, machine = load_llvm()
        text = _FUNCTION.format(body="\n  ".join(self.lines), lanes=LANES) + _EACH
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text), machine())
        engine.finalize_object()
        signature = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
        function: Any = signature(engine.get_function_address("run"))
        function.engine = engine  # the engine owns the code, so it must live as long as the function
        return function


def constant(value: float) -> str:
    return f"splat (double 0x{struct.pack('>d', value).hex()})"


@cache
def _c_address(function: str) -> int | None:
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    return ctypes.cast(getattr(library, function), ctypes.c_void_p).value


@cache
def load_llvm() -> tuple[Any, Callable[[], Any]]:
    """Return llvmlite, and a function that describes this processor to it."""
    import llvmlite.binding as llvm

    llvm.check_jit_execution()  # raises OSError where the system forbids running newly made code
    llvm.add_symbol("pow", _c_address("pow"))  # LLVM computes a power by calling this
    if sys.platform == "win32":  # on Windows, code with a large stack frame has to call this first
        llvm.add_symbol("__chkstk", ctypes.cast(ctypes.CDLL("ntdll")["__chkstk"], ctypes.c_void_p).value)
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, cpu = llvm.Target.from_default_triple(), llvm.get_host_cpu_name()
    features = llvm.get_host_cpu_features().flatten()
    return llvm, lambda: target.create_target_machine(cpu, features, opt=1, jit=True)
