FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source && useradd --create-home parley && install -d -o parley /data
USER parley
ENV PARLEY_DATA_DIR=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["parley", "run", "--host", "0.0.0.0"]
