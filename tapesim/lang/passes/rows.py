from tapesim.lang.ir import Module


def keep_rows(module: Module) -> Module:
    return module
