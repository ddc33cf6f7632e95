"""Writes variants-*.parquet beside it, with Spark 4.1, from the lines of variants.jsonl."""
import shutil
import tempfile
from pathlib import Path

from pyspark.sql import SparkSession

HERE = Path(__file__).parent
SETTINGS = {
    'plain': {'variant.writeShredding.enabled': 'false'},
    'shredded': {'variant.writeShredding.enabled': 'true'},
    # As Spark 4.0 writes them.
    'unmarked': {'variant.writeShredding.enabled': 'false', 'parquet.variant.annotateLogicalType.enabled': 'false'},
}
TYPED = """to_variant_object(named_struct('date', DATE '2024-02-29', 'at', TIMESTAMP '2024-02-29 01:02:03.5Z', 'local',
  TIMESTAMP_NTZ '2024-02-29 01:02:03', 'bytes', X'00FF', 'float', 1.5F, 'wide', 12345678901234567890.12))"""

spark = SparkSession.builder.master('local[1]').config('spark.driver.bindAddress', '127.0.0.1').config('spark.ui.enabled', 'false').getOrCreate()
lines = [*(HERE / 'variants.jsonl').read_text().splitlines(), None]
rows = spark.createDataFrame(list(enumerate(lines)), 'n int, text string').coalesce(1).selectExpr(
    'n', 'parse_json(text) AS v', 'if(n < 7, struct(parse_json(text):at), NULL) AS s', 'array(parse_json(text):id, NULL) AS xs',
    f'{TYPED} AS typed', 'INTERVAL 2 DAYS AS span')
for name, settings in SETTINGS.items():
    for key, value in settings.items():
        spark.conf.set(f'spark.sql.{key}', value)
    with tempfile.TemporaryDirectory() as folder:
        rows.write.parquet(folder, mode='overwrite')
        shutil.copy(next(Path(folder).glob('*.parquet')), HERE / f'variants-{name}.parquet')
spark.stop()
