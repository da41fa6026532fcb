"""The joint model of docs/joint-model.md written again in NumPyro, to check the fast fit against a sampler.

The two share the preparation of the data: the `Records`, `gather`'s observations, the silences with their U, and the
zones' expected levels. They share `priors.py`. The equations, the likelihood and the inference are this package's own.
"""

import os

# JAX reads these when it is imported. The arrays are too small to gain from threads, and with XLA's usual
# optimisations, compiling takes longer than sampling.
_XLA_FLAGS = (
    "--xla_cpu_multi_thread_eigen=false",
    "--xla_cpu_parallel_codegen_split_count=1",
    "--xla_cpu_use_fusion_emitters=false",
    "--xla_backend_optimization_level=1",
    "--xla_llvm_disable_expensive_passes=true",
)
os.environ.setdefault("XLA_FLAGS", " ".join(_XLA_FLAGS))
os.environ.setdefault("JAX_PLATFORMS", "cpu")
os.environ["JAX_ENABLE_X64"] = "1"
