"""The least that a Prefect flow can cost."""

from prefect import flow


@flow
def nothing() -> None:
    pass


nothing()
