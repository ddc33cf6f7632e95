// The fields of Spark Connect that are used here, under Spark's numbers. Protobuf skips all the others.
import protobuf from 'protobufjs';

const DECLARATIONS = `
syntax = "proto2";

message Empty {}
message User { optional string id = 1; }
message Pair { optional string key = 1; optional string value = 2; }

message DataType {
  message Decimal { optional int32 scale = 1; optional int32 precision = 2; }
  message Interval { optional int32 start = 1; optional int32 end = 2; }
  message List { optional DataType element = 1; optional bool containsNull = 2; }
  message Field { optional string name = 1; optional DataType type = 2; optional bool nullable = 3; }
  message Struct { repeated Field fields = 1; }
  message Map { optional DataType key = 1; optional DataType value = 2; optional bool valueContainsNull = 3; }
  oneof kind {
    Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty tinyint = 4; Empty smallint = 5; Empty int = 6;
    Empty bigint = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Empty string = 11; Empty char = 12;
    Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16; Empty calendarInterval = 17;
    Interval yearMonthInterval = 18; Interval dayTimeInterval = 19; List array = 20; Struct struct = 21; Map map = 22;
    Empty udt = 23; Empty variant = 25; Empty geometry = 26; Empty geography = 27; Empty time = 28;
  }
}

message Relation {
  message Common { optional int64 planId = 2; }
  message DataSource {
    optional string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4;
  }
  message Read { optional DataSource dataSource = 2; }
  message Text { optional string text = 1; }
  message Local { optional bytes data = 1; optional string schema = 2; }
  message Alias { optional Relation input = 1; optional string name = 2; }
  message Expression { optional Text sql = 4; }
  message Observe { optional Relation input = 1; optional string name = 2; repeated Expression metrics = 3; }
  message With { optional Relation root = 1; repeated Relation references = 2; }
  optional Common common = 1; optional Read read = 2; optional Text sql = 10; optional Local local = 11;
  optional Alias alias = 16; optional Observe observe = 29; optional With with = 41;
}

message Command {
  message Write {
    message Table { optional string name = 1; optional int32 method = 2; }
    optional Relation input = 1; optional string format = 2; optional string path = 3; optional Table table = 4;
    optional int32 mode = 5; repeated string partitionBy = 7; map<string, string> options = 9;
  }
  message CreateView { optional Relation input = 1; optional string name = 2; }
  optional Write write = 2; optional CreateView createView = 3;
}

message Plan { optional Relation root = 1; optional Command command = 2; }

message ExecutePlanRequest {
  message Reattach { optional bool reattachable = 1; }
  message Option { optional Reattach reattach = 1; }
  optional string sessionId = 1; optional User user = 2; optional Plan plan = 3; optional string client = 4;
  repeated Option options = 5; optional string operationId = 6; optional string serverSessionId = 8;
}
message ReattachExecuteRequest {
  optional string sessionId = 1; optional User user = 2; optional string operationId = 3;
  optional string lastResponseId = 5; optional string serverSessionId = 6;
}
message ExecutePlanResponse {
  message Arrow { optional bytes data = 2; }
  message Literal { optional int64 long = 7; }
  message Observed { repeated Literal values = 2; }
  message Stage { optional int64 tasks = 2; optional int64 tasksDone = 3; optional int64 bytesRead = 4; }
  message Progress { repeated Stage stages = 1; }
  optional Arrow arrow = 2; repeated Observed observed = 6; optional DataType schema = 7;
  optional string responseId = 13; optional Empty complete = 14; optional Progress progress = 18;
}

message AnalyzePlanRequest {
  message Question { optional Plan plan = 1; optional int32 explainMode = 2; }
  optional string sessionId = 1; optional User user = 2; optional Question schema = 4; optional Question explain = 5;
  optional Empty version = 10; optional string serverSessionId = 17;
}
message AnalyzePlanResponse {
  message Schema { optional DataType type = 1; }
  optional Schema schema = 2; optional Relation.Text explain = 3;
}

message ConfigRequest {
  message Set { repeated Pair pairs = 1; }
  message Unset { repeated string keys = 1; }
  message Operation { optional Set set = 1; optional Unset unset = 6; }
  optional string sessionId = 1; optional User user = 2; optional Operation operation = 3;
  optional string serverSessionId = 8;
}
message ConfigResponse { optional string serverSessionId = 4; }

message InterruptRequest {
  optional string sessionId = 1; optional User user = 2; optional int32 type = 4; optional string operationId = 6;
}
message InterruptResponse { repeated string interrupted = 2; }

message ReleaseExecuteRequest {
  optional string sessionId = 1; optional User user = 2; optional string operationId = 3; optional Empty all = 5;
}
message ReleaseExecuteResponse {}
message ReleaseSessionRequest { optional string sessionId = 1; optional User user = 2; }
message ReleaseSessionResponse {}

message FetchErrorDetailsRequest { optional string sessionId = 1; optional User user = 2; optional string errorId = 3; }
message FetchErrorDetailsResponse {
  message Context { optional string fragment = 5; }
  message Throwable { optional string errorClass = 1; repeated Context contexts = 3; }
  message Error { optional string message = 2; optional Throwable throwable = 5; }
  repeated Error errors = 2;
}

// google.rpc.Status, whose details are taken for the ErrorInfo that Spark puts there.
message Status {
  message ErrorInfo { map<string, string> metadata = 3; }
  message Any { optional ErrorInfo value = 2; }
  repeated Any details = 3;
}
`;

const { root } = protobuf.parse(DECLARATIONS, { keepCase: true });

export function encode(name: string, message: object): Buffer {
  const bytes = root.lookupType(name).encode(message).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decode<Message>(name: string, bytes: Uint8Array): Message {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number, arrays: true, oneofs: true }) as Message;
}
