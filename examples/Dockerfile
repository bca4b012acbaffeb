# From the top of a clone: docker build -f examples/Dockerfile -t lcmkit .
FROM python:3.13-slim
COPY . /tmp/lcmkit
RUN pip install --no-cache-dir "/tmp/lcmkit[gpio]" && rm -r /tmp/lcmkit
ENTRYPOINT ["lcmkit"]
