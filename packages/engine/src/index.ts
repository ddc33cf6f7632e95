export { PartwiseError } from '#planner/errors';
export type { DataType, Field, Schema } from '#planner/types/data-type';
export type { S3Credentials, S3Options } from '#worker/entry/tables';
export type { CollectOptions, ExplainOptions, SubmitOptions } from './api/actions.js';
export type {
  CheckOptions,
  CheckReport,
  DuplicateKey,
  FailingElement,
  FailingRow,
  RuleReport,
  Rules,
  SchemaProblem,
} from './api/check-report.js';
export type { DataFrame } from './api/data-frame.js';
export type { GroupedData } from './api/grouped-data.js';
export type { PathProfile, Profile } from './api/profile-report.js';
export type { Session } from './api/session.js';
export type { FunctionDefinition } from './api/user-function.js';
export type {
  JobMetrics,
  JobWarning,
  OperatorMetrics,
  Progress,
  StageMetrics,
  TaskMetrics,
} from './backend/metrics.js';
export type { Column } from './column/column.js';
export { defineSchema, type RowOf, type TypedSchema } from './column/define-schema.js';
export type { SortOrder } from './column/expressions.js';
export { Window, type WindowSpec } from './column/window.js';
export { createSession } from './create-session.js';
export type { Job, JobResult, JobStatus } from './jobs/job.js';
export type { ActionOptions } from './jobs/running-job.js';
export type { SessionOptions } from './session-options.js';
