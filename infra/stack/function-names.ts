import { allow, type Statement, sub, type Value } from "./template.js";

/** The logical id of one of a function's resources, as the framework makes it from the key in serverless.yml. */
export function logicalId(key: string, part: "LambdaFunction" | "LogGroup" | "Role"): string {
  const name = key.replaceAll("-", "Dash").replaceAll("_", "Underscore");
  return name.charAt(0).toUpperCase() + name.slice(1) + part;
}

/** By name, since a function may wake itself, and its role and variables cannot refer to it. */
export const functionArn = (name: string): Value =>
  sub(`arn:\${AWS::Partition}:lambda:\${AWS::Region}:\${AWS::AccountId}:function:${name}`);

export const mayInvoke = (name: string): Statement => allow(["lambda:InvokeFunction"], functionArn(name));
