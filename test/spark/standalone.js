import { freePort, SMALL_QUERIES, startJvm } from '../../scripts/spark-server.js';

const JVM_OPTIONS = SMALL_QUERIES['spark.driver.extraJavaOptions'];

async function startDaemon(name, args, ready) {
  const place = ['--host', '127.0.0.1', '--webui-port', String(await freePort())];
  const env = {
    SPARK_DAEMON_JAVA_OPTS: `${JVM_OPTIONS} -Dspark.master.rest.enabled=false`,
    SPARK_SCALA_VERSION: '2.13',
  };
  return startJvm('spark-class', [`org.apache.spark.deploy.${name}`, ...place, ...args], ready, env);
}

/** A standalone master and two workers of one core each, on loopback. */
export async function startStandalone() {
  const port = String(await freePort());
  const url = `spark://127.0.0.1:${port}`;
  const master = await startDaemon('master.Master', ['--port', port], /New state: ALIVE/);
  const worker = () =>
    startDaemon('worker.Worker', ['--cores', '1', '--memory', '1g', '--work-dir', '.', url], /Successfully registered/);
  const workers = await Promise.all([worker(), worker()]);
  const conf = {
    'spark.executor.extraJavaOptions': JVM_OPTIONS,
    'spark.sql.shuffle.partitions': 2,
    'spark.default.parallelism': 2,
    // No job starts until both workers have an executor.
    'spark.cores.max': 2,
    'spark.scheduler.minRegisteredResourcesRatio': 1,
    'spark.scheduler.maxRegisteredResourcesWaitingTime': '120s',
  };
  return {
    url,
    conf,
    async stop() {
      for (const daemon of [...workers, master]) await daemon.stop();
    },
  };
}
