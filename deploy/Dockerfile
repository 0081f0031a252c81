# From the repository's root: docker build --file deploy/Dockerfile --tag brushline .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/brushline \
 && /opt/brushline/bin/pip install --no-cache-dir --constraint constraints.txt '.[dask,delta,sql]'

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --home-dir /var/lib/brushline --create-home brushline
COPY --from=build /opt/brushline /opt/brushline
ENV PATH=/opt/brushline/bin:$PATH
ENV BRUSHLINE_ADDRESS=0.0.0.0
ENV BRUSHLINE_PORT=5006
ENV BRUSHLINE_STATE=/var/lib/brushline/state
ENV ARROW_DEFAULT_MEMORY_POOL=system
ENV NUMBA_CACHE_DIR=/var/lib/brushline/numba
USER 10001
WORKDIR /var/lib/brushline
VOLUME /var/lib/brushline
EXPOSE 5006
HEALTHCHECK --start-period=60s --timeout=10s CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['BRUSHLINE_PORT'])); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
ENTRYPOINT ["brushline"]
CMD ["serve"]
