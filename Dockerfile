# One image for the planner, the Prefect server and Dask, so that their versions always agree.
FROM python:3.12.11-slim-bookworm

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY replen /src/replen
RUN pip install --no-cache-dir --constraint /src/constraints.txt "/src[postgres,mysql,dask]" \
    && rm -rf /src \
    && useradd --uid 10001 --create-home replen \
    && install -d -o replen -g replen /data

# The package's own folder is read-only, so compiled kernels are kept elsewhere.
ENV NUMBA_CACHE_DIR=/home/replen/.cache/numba \
    PYTHONUNBUFFERED=1
USER replen
WORKDIR /data
CMD ["replen", "serve"]
