FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml hatch_build.py README.md ./
COPY filters filters
COPY trendlab trendlab
COPY app app
COPY assets assets
# The versions are bounded in pyproject.toml.
# hadolint ignore=DL3013
RUN python -m venv /opt/trendlab \
    && /opt/trendlab/bin/pip install --no-cache-dir ".[redis,x13]"

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home trendlab
COPY --from=build /opt/trendlab /opt/trendlab
# Requests already run in threads; threaded linear algebra would only fight them.
ENV PATH=/opt/trendlab/bin:$PATH OPENBLAS_NUM_THREADS=1
USER 10001
WORKDIR /home/trendlab
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=8); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
# A container's first process ignores SIGTERM unless it has a handler; Python has one for SIGINT.
STOPSIGNAL SIGINT
CMD ["trendlab", "serve", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
