"""Run a notebook's code in a child process whose libraries are imported already.

Most of a short notebook's time in a kernel goes on those imports. The child may change
global settings, as notebooks do.
"""

import ast
import io
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout

import matplotlib
from IPython.core.inputtransformer2 import TransformerManager

LIBRARIES = ["IPython", "fwl", "matplotlib.pyplot", "otter", "statsmodels.api"]


def forked(function, *arguments):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES)
    with ProcessPoolExecutor(1, context) as pool:
        return pool.submit(function, *arguments).result()


def run_cell(source, name, namespace):
    """As in a kernel, a closing expression shows its value."""
    module = ast.parse(TransformerManager().transform_cell(source), name)
    shows = module.body and isinstance(module.body[-1], ast.Expr)
    closing = [module.body.pop()] if shows else []
    exec(compile(module, name, "exec"), namespace)
    exec(compile(ast.Interactive(closing), name, "single"), namespace)


def run_cells(sources, folder, namespace):
    """For a child: run the cells in `folder`, and give the text that each put out."""
    matplotlib.use("agg")
    os.chdir(folder)
    printed = []
    for count, source in enumerate(sources, 1):
        with redirect_stdout(io.StringIO()) as stream, redirect_stderr(stream):
            run_cell(source, f"[{count}]", namespace)
        printed.append(stream.getvalue())
    return printed
