// A stand-in for CloudFormation and CloudFront, which knows a deploy by its artefacts alone.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { serve } from "../../check/serve.js";
import { BUCKET, bucketService } from "../../files/bucket-stand-in.js";
import { answerOf, HTTP_API, type Plain, Refusal } from "../../host/events.js";
import { startGateway } from "../../live/gateway-stand-in.js";
import type { TestDatabase } from "../../support/databases.js";
import { grants, meets, type Service, startAws } from "./aws.js";
import { SITE_HOST, throughFunction, VIEWER } from "./cloudfront.js";
import { type RunningFunction, startFunction } from "./lambda.js";
import { NO_AWS, type Packaged } from "./packaging.js";
import { startScheduler } from "./scheduler.js";
import * as services from "./services.js";
import { evaluate, inOrder, ofType, statementsOf } from "./template.js";

export { SITE_HOST, VIEWER };
export const STACK = "haricot-live";
export const arnOf = (service: string, rest: string) => `arn:aws:${service}:us-east-1:123456789012:${rest}`;

type Answer = ReturnType<typeof answerOf>;

/** An answer that no function gave. */
function plainAnswer(statusCode: number, headers: Record<string, string>, body: Buffer = Buffer.alloc(0)): Answer {
  return answerOf(HTTP_API, { statusCode, headers, cookies: [], body: body.toString("base64"), isBase64Encoded: true });
}

export async function startStage(database: TestDatabase) {
  const dataApi = await database.standIn?.listen();
  const secrets = new Map<string, string>();
  const objects = new Map<string, services.StoredObject>();
  const functions = new Map<string, RunningFunction>();
  const functionProperties = new Map<string, string>();
  const everStarted: RunningFunction[] = [];
  const customResources = new Map<string, { properties: any; physicalId: string }>();
  const answers = new Map<string, any>();
  const faults = { lostAnswers: 0, silentSecret: "", noCors: false };
  let template: any;
  let served: Awaited<ReturnType<typeof serve>> | undefined;

  const known: Record<string, string | undefined> = {
    "AWS::StackName": STACK,
    "AWS::Partition": "aws",
    "AWS::Region": "us-east-1",
    "AWS::AccountId": "123456789012",
    "AWS::URLSuffix": "amazonaws.com",
    LiveApi: "a1b2c3",
    "DatabaseCluster.DBClusterArn": dataApi?.DB_CLUSTER_ARN,
    "DatabaseCluster.MasterUserSecret.SecretArn": dataApi?.DB_SECRET_ARN,
    "Distribution.DomainName": SITE_HOST,
    FilesBucket: BUCKET,
    "FilesBucket.Arn": `arn:aws:s3:::${BUCKET}`,
    PagesBucket: "pages",
    "PagesBucket.Arn": "arn:aws:s3:::pages",
  };
  function lookUp(name: string): string {
    const [id, attribute] = name.split(".");
    const { Type, Properties } = template.Resources[id] ?? {};
    if (Type === "AWS::Lambda::Function")
      return attribute ? arnOf("lambda", `function:${Properties.FunctionName}`) : Properties.FunctionName;
    if (Type === "AWS::Scheduler::ScheduleGroup")
      return attribute ? arnOf("scheduler", `schedule-group/${Properties.Name}`) : Properties.Name;
    if (Type === "AWS::IAM::Role") return `arn:aws:iam::123456789012:role/${id}`;
    return Type === "AWS::SecretsManager::Secret" ? arnOf("secretsmanager", `secret:${id}`) : (known[name] ?? name);
  }
  function resolve(node: unknown): any {
    const text = JSON.stringify(evaluate(node, lookUp));
    return JSON.parse(text.replace(/\{\{resolve:secretsmanager:(.*?)\}\}/g, (_, arn) => secrets.get(arn)!));
  }
  const outputs = (): Record<string, string> =>
    Object.fromEntries(Object.entries<any>(template.Outputs).map(([key, { Value }]) => [key, resolve(Value)]));

  const takeAnswer: Service = ({ method, url, headers, body }) => {
    if (method !== "PUT" || headers["content-type"] || body.length > 4096) throw new Error("A malformed answer.");
    if (faults.lostAnswers > 0 && faults.lostAnswers--) return { status: 500 };
    answers.set(url.pathname.slice(1), JSON.parse(body.toString()));
    return {};
  };
  /** An event goes where the template's route and permission let it. */
  const sockets = await startGateway(async (event) => {
    const route = ofType(template, "AWS::ApiGatewayV2::Route")
      .map(([, { Properties }]) => resolve(Properties))
      .find(({ ApiId, RouteKey }) => ApiId === known.LiveApi && RouteKey === event.requestContext.routeKey);
    const { IntegrationUri } = resolve(template.Resources[route.Target.split("/")[1]].Properties);
    const { FunctionName, SourceArn } = resolve(template.Resources.LivePermission.Properties);
    if (!IntegrationUri.endsWith(`/${FunctionName}/invocations`) || SourceArn !== arnOf("execute-api", "a1b2c3/*"))
      throw new Error("The gateway may not invoke that function.");
    return (await functions.get("LiveLambdaFunction")!.invoke(event)).result;
  });
  const readSecret = services.secretsManager(secrets);
  const pages = services.s3(objects);
  const bucket = bucketService(NO_AWS.AWS_SECRET_ACCESS_KEY);
  const corsRules = () => (faults.noCors ? [] : template.Resources.FilesBucket.Properties.CorsConfiguration.CorsRules);
  const files = services.withCors(corsRules, bucket.service);
  const sentMail: Parameters<typeof services.ses>[0] = [];
  const scheduler = startScheduler({
    groups: () => ofType(template, "AWS::Scheduler::ScheduleGroup").map(([id]) => lookUp(id)),
    async deliver({ GroupName, Target: { Arn, RoleArn, Input } }) {
      const role = resolve(template.Resources[RoleArn.split("/")[1]]);
      const keys = {
        "aws:SourceAccount": "123456789012",
        "aws:SourceArn": arnOf("scheduler", `schedule-group/${GroupName}`),
      };
      const isTrusted = role.Properties.AssumeRolePolicyDocument.Statement.some(
        ({ Principal, Condition }) => Principal.Service === "scheduler.amazonaws.com" && meets(Condition, keys),
      );
      if (!isTrusted || !grants(statementsOf(role), "lambda:InvokeFunction", Arn))
        throw new Error(`Scheduler may not invoke ${Arn} as ${RoleArn}`);
      const [id] = ofType(template, "AWS::Lambda::Function").find(([one]) => lookUp(`${one}.Arn`) === Arn)!;
      const { errorMessage } = await functions.get(id)!.invoke(JSON.parse(Input));
      if (errorMessage) throw new Error(errorMessage);
    },
  });
  const aws = await startAws(
    {
      unsigned: takeAnswer,
      "execute-api": sockets.service,
      scheduler: scheduler.service,
      ses: services.ses(sentMail),
      s3: (call, needs) => (call.url.pathname.startsWith(`/${BUCKET}/`) ? files : pages)(call, needs),
      secretsmanager: (call, needs) =>
        faults.silentSecret && call.body.includes(faults.silentSecret)
          ? new Promise(() => {})
          : readSecret(call, needs),
      lambda: services.lambda((name) => {
        const [id] = ofType(template, "AWS::Lambda::Function").find(([id]) => lookUp(id) === name)!;
        return { arn: lookUp(`${id}.Arn`), running: functions.get(id)! };
      }),
      cloudformation: services.cloudFormation((_, input) =>
        input.get("StackName") === STACK
          ? services.describedStack({ ...outputs(), ...(served && { SiteUrl: served.url }) })
          : undefined,
      ),
      ...(dataApi && { "rds-data": services.dataApi(dataApi.AWS_ENDPOINT_URL_RDS_DATA) }),
    },
    (role) => resolve(statementsOf(template.Resources[role])),
  );
  const asOperator = { ...NO_AWS, AWS_ENDPOINT_URL: aws.url };

  /** Sends a custom resource one event, and gives the answer that reached its address. */
  async function notify(id: string, RequestType: string, limitMs?: number) {
    const { Type, Properties } = template.Resources[id];
    const before = customResources.get(id);
    const ids = {
      RequestId: randomUUID(),
      StackId: arnOf("cloudformation", `stack/${STACK}/1`),
      LogicalResourceId: id,
    };
    const event = {
      ...ids,
      RequestType,
      ResourceType: Type,
      ResponseURL: `${aws.url}/${ids.RequestId}?Signature=presigned`,
      ResourceProperties: resolve(Properties),
      PhysicalResourceId: before?.physicalId,
      OldResourceProperties: RequestType === "Update" ? before?.properties : undefined,
    };
    const { errorMessage } = await functions.get(Properties.ServiceToken["Fn::GetAtt"][0])!.invoke(event, limitMs);
    const answer = answers.get(ids.RequestId);
    if (!answer?.PhysicalResourceId || Object.entries(ids).some(([key, value]) => answer[key] !== value))
      throw new Error(`CloudFormation is left waiting for ${id}: ${errorMessage}`);
    if (before && before.physicalId !== answer.PhysicalResourceId) throw new Error(`${id} would be replaced.`);
    customResources.set(id, { properties: event.ResourceProperties, physicalId: answer.PhysicalResourceId });
    return { id, request: RequestType, status: answer.Status, reason: answer.Reason };
  }

  async function updateFunction(id: string, { unzip }: Packaged) {
    const { Properties } = template.Resources[id];
    if (functionProperties.get(id) === JSON.stringify(Properties)) return;
    functionProperties.set(id, JSON.stringify(Properties));
    await functions.get(id)?.stop();
    const platform = { ...asOperator, AWS_REGION: "us-east-1", AWS_ACCESS_KEY_ID: Properties.Role["Fn::GetAtt"][0] };
    const running = startFunction(
      unzip(/([\w-]+)\.zip$/.exec(Properties.Code.S3Key)![1]),
      resolve(Properties),
      platform,
    );
    functions.set(id, running);
    everStarted.push(running);
  }

  /** Stops at the first failure, and gives the custom resources' answers. */
  async function deploy(packaged: Packaged, limitMs?: number) {
    template = packaged.template;
    const results: Awaited<ReturnType<typeof notify>>[] = [];
    for (const id of inOrder(template)) {
      const { Type, Properties } = template.Resources[id];
      if (Type === "AWS::SecretsManager::Secret" && !secrets.has(lookUp(id))) secrets.set(lookUp(id), randomUUID());
      if (Type === "AWS::Lambda::Function") await updateFunction(id, packaged);
      if (!Type.startsWith("Custom::") || isDeepStrictEqual(customResources.get(id)?.properties, resolve(Properties)))
        continue;
      results.push(await notify(id, customResources.has(id) ? "Update" : "Create", limitMs));
      if (results.at(-1)!.status !== "SUCCESS") break;
    }
    return results;
  }

  async function remove() {
    const results: Awaited<ReturnType<typeof notify>>[] = [];
    for (const id of inOrder(template).toReversed()) {
      const { Type, DeletionPolicy } = template.Resources[id];
      if (Type === "AWS::Scheduler::ScheduleGroup") scheduler.deleteGroup(lookUp(id));
      if (customResources.has(id) && DeletionPolicy !== "Retain") results.push(await notify(id, "Delete"));
      customResources.delete(id);
    }
    return results;
  }

  async function pass(plain: Plain): Promise<Answer> {
    const config = resolve(template.Resources.Distribution.Properties.DistributionConfig);
    const [uri] = plain.url.split("?");
    const behaviour =
      config.CacheBehaviors.find(({ PathPattern }) => new RegExp(`^${PathPattern.replace("*", ".*")}$`).test(uri)) ??
      config.DefaultCacheBehavior;
    const code =
      template.Resources[behaviour.FunctionAssociations[0].FunctionARN.split(".")[0]].Properties.FunctionCode;
    const request = throughFunction(code, plain);

    const origin = config.Origins.find(({ Id }) => Id === behaviour.TargetOriginId);
    if (origin.S3OriginConfig) {
      const { body, type = "", cacheControl = "" } = objects.get(request.url.split("?")[0].slice(1)) ?? {};
      const { SecurityHeadersConfig } = resolve(
        template.Resources[behaviour.ResponseHeadersPolicyId].Properties.ResponseHeadersPolicyConfig,
      );
      const policy = SecurityHeadersConfig.ContentSecurityPolicy.ContentSecurityPolicy;
      const headers = { "content-type": type, "cache-control": cacheControl, "content-security-policy": policy };
      return plainAnswer(body ? 200 : 403, headers, body);
    }
    const headers = {
      ...request.headers,
      ...Object.fromEntries(origin.OriginCustomHeaders.map(({ HeaderName, HeaderValue }) => [HeaderName, HeaderValue])),
    };
    const routes = ofType(template, "AWS::ApiGatewayV2::Route")
      .map(([, { Properties }]) => resolve(Properties))
      .filter(({ ApiId }) => ApiId === "HttpApi");
    const route = [`ANY ${uri}`, "$default"]
      .map((key) => routes.find(({ RouteKey }) => RouteKey === key))
      .find(Boolean);
    const [id] = template.Resources[route.Target.split("/")[1]].Properties.IntegrationUri["Fn::GetAtt"];
    const { result, errorMessage } = await functions.get(id)!.invoke(HTTP_API.event({ ...request, headers }));
    if (errorMessage) throw new Error(errorMessage);
    return answerOf(HTTP_API, result);
  }

  /** A viewer's request, through the distribution's behaviours and functions, to the bucket or the gateway. */
  const visit = (plain: Plain) =>
    pass(plain).catch((error) => {
      if (error instanceof Refusal) return plainAnswer(error.status, {}, Buffer.from(error.message));
      throw error;
    });

  /** Serves the distribution on a port. Where an answer names a host at AWS, it names that one's stand-in instead. */
  async function listen(): Promise<string> {
    const local = (text: string) =>
      text
        .replaceAll("wss://a1b2c3.execute-api.us-east-1.amazonaws.com", new URL(sockets.url).origin)
        .replaceAll("https://FilesBucket.RegionalDomainName", aws.url);
    served ??= await serve(async (plain) => {
      const { status, headers, cookies, text, body, result } = await visit(plain);
      return {
        status,
        headers: { ...JSON.parse(local(JSON.stringify(headers))), "set-cookie": cookies },
        body: body ? local(text) : Buffer.from(result.body, result.isBase64Encoded ? "base64" : "utf8"),
      };
    });
    return served.url;
  }

  async function stop() {
    served?.stop();
    await sockets.stop();
    await Promise.all(everStarted.map((running) => running.stop()));
    aws.stop();
  }
  const invoke = (id: string, event: unknown) => functions.get(id)!.invoke(event);
  const log = () => everStarted.map((running) => running.log()).join("");
  return {
    aws,
    sockets,
    scheduler,
    sentMail,
    functions,
    resolve,
    asOperator,
    secrets,
    objects,
    bucket,
    faults,
    outputs,
    deploy,
    remove,
    visit,
    listen,
    invoke,
    log,
    stop,
  };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
