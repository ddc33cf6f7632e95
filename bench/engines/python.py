"""Times one workload on Python Polars, Sail or Spark, as measure.js does for the Node engines."""
import json
import os
import re
import resource
import statistics
import sys
import time
from functools import partial
from pathlib import Path


def peak_memory():
    """As in peak-memory.js."""
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return 1024 * (int(found[1]) if found else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def open_polars(job):
    import polars as pl

    workload = job["workload"]
    scan = {
        "arrow": pl.scan_ipc,
        "parquet": pl.scan_parquet,
        "json": lambda path: pl.scan_ndjson(path, schema=eval(workload["schema"]["python"], {"pl": pl})),
        "csv": lambda path: pl.scan_csv(path).with_columns(pl.col("xs").str.json_decode(pl.List(pl.Int32))),
    }[workload["format"]]

    def spelling(code, engine):
        def run():
            tables = {table: scan(path) for table, path in job["files"].items()}
            query = eval(f"({code})", {"pl": pl, **tables})
            if "output" in job:
                sink = {"parquet": partial(query.sink_parquet, compression="snappy"), "json": query.sink_ndjson}
                sink[workload["writes"]](job["output"], engine=engine)
                return []
            frame = query.collect(engine=engine)
            return frame if workload.get("keepsTable") else frame.rows()

        return run

    def answer(result):
        return result.select(pl.col("ys").list.sum().cast(pl.Int64).sum()).rows() if workload.get("keepsTable") else result

    return [spelling(code, engine) for code in workload["python"] for engine in ("in-memory", "streaming")], answer


def open_sail(job):
    os.environ["TOKIO_WORKER_THREADS"] = os.environ["SAIL_EXECUTION__DEFAULT_PARALLELISM"] = str(job["threads"])
    from pysail.spark import SparkConnectServer
    from pyspark.sql import SparkSession

    job["server"] = server = SparkConnectServer("127.0.0.1")
    server.start()
    return spark_spellings(SparkSession.builder.remote(f"sc://127.0.0.1:{server.listening_address[1]}").getOrCreate(), job)


def open_spark(job):
    from pyspark.sql import SparkSession

    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": "6g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.sql.shuffle.partitions": job["threads"],
    }
    return spark_spellings(SparkSession.builder.master(f"local[{job['threads']}]").config(map=settings).getOrCreate(), job)


def spark_spellings(spark, job):
    workload = job["workload"]
    for table, path in (job.get("twins") or job["files"]).items():
        if workload["format"] == "csv":
            schema = "id bigint, price double, k int, name string, user string, cell string, ls string, tags string, items string"
            frame = spark.read.csv(path, schema, header=True, escape='"').selectExpr("*", "from_json(cell, 'array<int>') AS xs")
        else:  # Spark has no Arrow file source, so it reads the same rows from Parquet.
            frame = spark.read.parquet(path)
        frame.createOrReplaceTempView(table)
    sql = workload["sql"]
    if not workload.get("keepsTable"):
        return [lambda: spark.sql(sql).collect()], lambda rows: rows
    total = f"SELECT sum(aggregate(ys, 0L, (sum, y) -> sum + y)) FROM ({sql})"
    return [lambda: spark.sql(sql).write.format("noop").mode("overwrite").save()], lambda _: spark.sql(total).collect()


def timed(run):
    start = time.perf_counter()
    run()
    return 1000 * (time.perf_counter() - start)


job = json.loads(sys.argv[1])
spellings, answer = {"python-polars": open_polars, "sail": open_sail, "spark": open_spark}[job["engine"]](job)
fastest = spellings[0] if len(spellings) == 1 else min(spellings, key=lambda run: min(timed(run), timed(run)))
rows = [list(row) for row in answer(fastest())]  # This is also the warm-up.
ms = statistics.median(timed(fastest) for _ in range(job["runs"]))
peak = peak_memory() if job["engine"] != "spark" else None
print(json.dumps({"ms": ms, "peakBytes": peak, "answer": rows}, default=str))
