FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/vocledger \
    && /opt/vocledger/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
# For names in Chinese, Japanese, Korean and Thai in PDFs, and Tesseract to read scanned data sheets.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-cjk fonts-tlwg-garuda-ttf tesseract-ocr \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --create-home vocledger \
    && install --directory --owner vocledger --mode 700 /data
COPY --from=build /opt/vocledger /opt/vocledger
ENV PATH=/opt/vocledger/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    VOCLEDGER_DATA=/data
USER vocledger
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["vocledger", "serve", "--host", "0.0.0.0", "--port", "8000"]
