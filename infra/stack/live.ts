// The WebSocket API for subscriptions. A stack has it if serverless.yml has the function `live`.
import { GATEWAY_VARIABLES } from "../../engine/live/gateway/gateway.js";
import type { StackParameters } from "../parameters.js";
import { allow, attribute, ref, type Resource, type Resources, sub, type Value } from "./template.js";

const STAGE = "live";
const API_ARN = "arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${LiveApi}";

/** To go inside a `sub`. */
export const LIVE_ORIGIN = "wss://${LiveApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}";

export function liveVariables(functionName: string): Record<string, Value> {
  return { [GATEWAY_VARIABLES.url]: sub(`${LIVE_ORIGIN}/${STAGE}`), [GATEWAY_VARIABLES.functionName]: functionName };
}

export const MAY_POST = allow(
  ["execute-api:ManageConnections"],
  ...["POST", "DELETE"].map((method) => sub(`${API_ARN}/${STAGE}/${method}/@connections/*`)),
);

export function socketApi({ requestsPerSecond }: StackParameters): Resources {
  const ApiId = ref("LiveApi");
  const route = (RouteKey: string): Resource => ({
    Type: "AWS::ApiGatewayV2::Route",
    Properties: { ApiId, RouteKey, AuthorizationType: "NONE", Target: sub("integrations/${LiveIntegration}") },
  });
  const routes = {
    LiveConnectRoute: route("$connect"),
    LiveMessageRoute: route("$default"),
    LiveDisconnectRoute: route("$disconnect"),
  };
  return {
    LiveApi: {
      Type: "AWS::ApiGatewayV2::Api",
      Properties: {
        Name: sub("${AWS::StackName}-sockets"),
        ProtocolType: "WEBSOCKET",
        // No route is named after a type, so every message takes $default.
        RouteSelectionExpression: "$request.body.type",
      },
    },
    LiveIntegration: {
      Type: "AWS::ApiGatewayV2::Integration",
      Properties: {
        ApiId,
        IntegrationType: "AWS_PROXY",
        IntegrationUri: sub(
          "arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${LiveLambdaFunction.Arn}/invocations",
        ),
      },
    },
    ...routes,
    LiveStage: {
      Type: "AWS::ApiGatewayV2::Stage",
      DependsOn: Object.keys(routes),
      Properties: {
        ApiId,
        StageName: STAGE,
        AutoDeploy: true,
        DefaultRouteSettings: { ThrottlingRateLimit: requestsPerSecond, ThrottlingBurstLimit: requestsPerSecond * 2 },
      },
    },
    LivePermission: {
      Type: "AWS::Lambda::Permission",
      Properties: {
        FunctionName: attribute("LiveLambdaFunction", "Arn"),
        Action: "lambda:InvokeFunction",
        Principal: "apigateway.amazonaws.com",
        SourceArn: sub(`${API_ARN}/*`),
      },
    },
  };
}
