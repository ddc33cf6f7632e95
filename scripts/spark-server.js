// A Spark Connect server on loopback, for tests and for trying `--remote`. It needs Java 17 and Python 3.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const LOOPBACK = '127.0.0.1';
const VENV = fileURLToPath(new URL('../.venv-spark', import.meta.url));

/** Only the lines that say that a program is ready, or why it is not. */
const LOGGING = `
appender.console.type = Console
appender.console.name = console
appender.console.target = SYSTEM_ERR
rootLogger.level = off
rootLogger.appenderRef.console.ref = console
logger.connect.name = org.apache.spark.sql.connect.service.SparkConnectServer
logger.connect.level = info
logger.deploy.name = org.apache.spark.deploy
logger.deploy.level = info
`;

/** Spark's home, which the first call installs. */
export function sparkHome() {
  const find = () =>
    (existsSync(join(VENV, 'lib')) ? readdirSync(join(VENV, 'lib')) : [])
      .map((python) => join(VENV, 'lib', python, 'site-packages/pyspark'))
      .find((home) => existsSync(join(home, 'bin/spark-submit')));
  if (!find()) {
    console.error('Installing Spark into .venv-spark');
    execFileSync('python3', ['-m', 'venv', VENV], { stdio: 'inherit' });
    execFileSync(join(VENV, 'bin/pip'), ['install', '--quiet', 'pyspark==4.1.*'], { stdio: 'inherit' });
  }
  return find();
}

/** The Python that has PySpark. */
export const sparkPython = () => sparkHome() && join(VENV, 'bin/python');

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs one of Spark's programs in a folder of its own, and waits until its log matches `ready`. */
export async function startJvm(program, args, ready, env = {}) {
  const home = sparkHome();
  const folder = mkdtempSync(join(tmpdir(), 'partwise-spark-'));
  writeFileSync(join(folder, 'log4j2.properties'), LOGGING);
  const child = spawn(join(home, 'bin', program), args, {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: {
      ...process.env,
      SPARK_HOME: home,
      SPARK_LOCAL_IP: LOOPBACK,
      SPARK_LOCAL_DIRS: folder,
      SPARK_CONF_DIR: folder,
      ...env,
    },
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'exit').finally(() => {
    process.off('exit', kill);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  let log = '';
  await new Promise((resolve, reject) => {
    child.stderr.on('data', function watch(text) {
      log += text;
      if (!ready.test(log)) return;
      child.stderr.off('data', watch).resume();
      resolve();
    });
    ended.then(() => reject(new Error(`Spark did not start. It needs Java 17.\n${log.slice(-4000)}`)), reject);
  });
  return {
    ended,
    async stop() {
      child.kill();
      await ended;
    },
  };
}

/** Gives the server's `url`, and `stop`. */
export async function startSpark({ port, master = 'local[*]', conf = {} } = {}) {
  const listening = port ?? (await freePort());
  const settings = {
    'spark.connect.grpc.binding.address': LOOPBACK,
    'spark.connect.grpc.binding.port': listening,
    'spark.driver.host': LOOPBACK,
    'spark.driver.bindAddress': LOOPBACK,
    'spark.driver.memory': '2g',
    'spark.ui.enabled': false,
    ...conf,
  };
  const args = [
    ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', master],
    ...Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
    'spark-internal',
  ];
  const jvm = await startJvm('spark-submit', args, /Spark Connect server started/);
  return { ...jvm, url: `sc://${LOOPBACK}:${listening}` };
}

/** For thousands of tiny queries, where compiling code and scheduling tasks would take most of the time. */
export const SMALL_QUERIES = {
  'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m',
  'spark.sql.shuffle.partitions': 1,
  'spark.default.parallelism': 1,
  'spark.sql.adaptive.enabled': false,
  'spark.sql.codegen.wholeStage': false,
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
  'spark.sql.maxPlanStringLength': 100,
  'spark.broadcast.compress': false,
  'spark.sql.artifact.isolation.enabled': false,
  'spark.sql.ui.explainMode': 'simple',
  'spark.sql.ui.retainedExecutions': 1,
  'spark.connect.progress.reportInterval': '200ms',
};
