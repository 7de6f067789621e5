"""Builds the mock's native parts, and finds the tools that CUDA's packages bring."""

import ctypes
import getpass
import hashlib
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
BUILD = Path(os.environ.get("NUMBA_CACHE_DIR", tempfile.gettempdir())) / f"mock-device-{getpass.getuser()}"
NVIDIA = Path(sysconfig.get_path("platlib")) / "nvidia"
HEADERS = "cuda_runtime/include", "cu13/include"  # where the packages of CUDA 12 and of CUDA 13 have them
MOST_ARGUMENTS = 11  # those of cuLaunchKernel
# Kernels must compute as a device does, and most run too briefly to repay optimisation.
KERNEL_FLAGS = "-O0", "-fwrapv", "-fno-strict-aliasing"


def header(name):
    paths = [path for folder in HEADERS if (path := NVIDIA / folder / name).exists()]
    if not paths:
        raise FileNotFoundError(f'{name} is missing: pip install ".[cuda13]" or ".[cuda12]" brings it')
    return paths[0].read_text()


def tool(name):
    """One of CUDA's programs. Those of CUDA 13 also read the machine code of CUDA 12, which has no such packages."""
    if not (path := shutil.which(name, path=NVIDIA / "cu13/bin") or shutil.which(name)):
        raise FileNotFoundError(f"{name} is missing: pip install nvidia-cuda-{name}")
    return path


def function_names():
    """Of the driver and of the runtime."""
    driver = header("cuda.h")
    names = re.findall(r"CUDAAPI\s+(cu\w+)\s*\(", driver)
    names += re.findall(r"#define cu\w+\s+(?:__CUDA_API_\w+\()?(cu\w+)", driver)
    names += re.findall(r"CUDARTAPI (cuda\w+)\(", header("cuda_runtime_api.h"))
    return sorted({*names, "cuGetProcAddress_v2"})


def load_c(source, *flags, mode=ctypes.DEFAULT_MODE):
    """Compiled once for all processes."""
    everything = source + (HERE / "threads.h").read_text() + " ".join(flags)
    library = BUILD / f"{hashlib.sha256(everything.encode()).hexdigest()[:20]}.so"
    if not library.exists():
        BUILD.mkdir(parents=True, exist_ok=True)
        draft = library.with_suffix(f".{os.getpid()}")
        line = ["gcc", "-w", "-pipe", "-shared", "-fPIC", f"-I{HERE}", *flags, "-xc", "-", "-o", draft, "-lm"]
        subprocess.run(line, input=source, text=True, check=True)
        draft.replace(library)
    return ctypes.CDLL(str(library), mode)


def load_stubs(names):
    """A libcuda.so.1 whose every function hands its number and its arguments to `hook`."""
    arguments = [f"a{i}" for i in range(MOST_ARGUMENTS)]
    parameters, values = ", ".join(f"long {argument}" for argument in arguments), ", ".join(arguments)
    functions = [
        f"long {name}({parameters}) {{ long all[] = {{{values}}}; return hook ? hook({number}, all) : 0; }}"
        for number, name in enumerate(names)
    ]
    return load_c("\n".join(["long (*hook)(long, long *);", *functions]), "-Wl,-soname,libcuda.so.1")
