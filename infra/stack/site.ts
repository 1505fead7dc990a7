// One origin for the browser: /admin comes from the bucket, and everything else from the HTTP API.
import { EDGE_HEADERS } from "../../engine/host/lambda/edge.js";
import { pagePolicy } from "../../engine/host/security-headers.js";
import type { StackParameters } from "../parameters.js";
import { DEEP_LINKS, nameViewer } from "./edge-code.js";
import { FILES_ORIGIN } from "./files-bucket.js";
import {
  attribute,
  generatedSecret,
  ref,
  type Resource,
  type Resources,
  resourcesOfType,
  sub,
  type Template,
  uniqueName,
  type Value,
} from "./template.js";

// CloudFront's managed policies and its Route 53 zone have the same ids in every account.
const CACHING_OPTIMIZED = "658327ea-f89d-4fab-a63d-7e88639e58f6";
const CACHING_DISABLED = "4135ea2d-6df8-44a3-9df3-4b5a84be39ad";
const ALL_VIEWER_EXCEPT_HOST = "b689b0a8-53d0-40ab-baf2-68738e2966ac";
const CLOUDFRONT_ZONE = "Z2FDTNDATAQYW2";

/** CloudFront would otherwise repeat these responses for ten seconds, to whoever asks. */
const CACHED_ERRORS = [404, 414, 500, 501, 502, 503, 504];
const YEAR_SECONDS = 365 * 24 * 60 * 60;

/** CloudFormation fills it in as it deploys, so the template never holds the value. */
export const EDGE_SECRET = sub("{{resolve:secretsmanager:${EdgeSecret}}}");

/** The distribution needs none of the functions, so they can be told this. */
export const siteUrl = ({ domain }: StackParameters): Value =>
  domain ? `https://${domain}` : sub("https://${Distribution.DomainName}");

function edgeFunction(purpose: string, code: string): Resource {
  return {
    Type: "AWS::CloudFront::Function",
    Properties: {
      Name: uniqueName(purpose),
      AutoPublish: true,
      FunctionCode: code,
      FunctionConfig: { Comment: ref("AWS::StackName"), Runtime: "cloudfront-js-2.0" },
    },
  };
}

function onViewerRequest(id: string): object[] {
  return [{ EventType: "viewer-request", FunctionARN: attribute(id, "FunctionARN") }];
}

function pageHeaders(origins: readonly string[]): Resource {
  const policy = sub(pagePolicy([FILES_ORIGIN, ...origins]));
  return {
    Type: "AWS::CloudFront::ResponseHeadersPolicy",
    Properties: {
      ResponseHeadersPolicyConfig: {
        Name: uniqueName("pages"),
        SecurityHeadersConfig: {
          ContentSecurityPolicy: { ContentSecurityPolicy: policy, Override: true },
          ContentTypeOptions: { Override: true },
          FrameOptions: { FrameOption: "DENY", Override: true },
          ReferrerPolicy: { ReferrerPolicy: "same-origin", Override: true },
          StrictTransportSecurity: { AccessControlMaxAgeSec: YEAR_SECONDS, Override: true },
        },
      },
    },
  };
}

function distribution({ domain, certificateArn }: StackParameters): Resource {
  const origins = [
    {
      Id: "api",
      DomainName: sub("${HttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}"),
      // Longer than the gateway's own 30 seconds, whose response is JSON where CloudFront's is HTML.
      CustomOriginConfig: {
        OriginProtocolPolicy: "https-only",
        OriginSSLProtocols: ["TLSv1.2"],
        OriginReadTimeout: 35,
      },
      OriginCustomHeaders: [{ HeaderName: EDGE_HEADERS.secret, HeaderValue: EDGE_SECRET }],
    },
    {
      Id: "pages",
      DomainName: attribute("PagesBucket", "RegionalDomainName"),
      OriginAccessControlId: attribute("PagesAccess", "Id"),
      S3OriginConfig: { OriginAccessIdentity: "" },
    },
  ];
  const api = {
    TargetOriginId: "api",
    ViewerProtocolPolicy: "redirect-to-https",
    AllowedMethods: ["GET", "HEAD", "OPTIONS", "PUT", "PATCH", "POST", "DELETE"],
    CachePolicyId: CACHING_DISABLED,
    OriginRequestPolicyId: ALL_VIEWER_EXCEPT_HOST,
    FunctionAssociations: onViewerRequest("NameViewerFunction"),
  };
  const pages = (PathPattern: string): object => ({
    PathPattern,
    TargetOriginId: "pages",
    ViewerProtocolPolicy: "redirect-to-https",
    Compress: true,
    CachePolicyId: CACHING_OPTIMIZED,
    ResponseHeadersPolicyId: ref("PageHeaders"),
    FunctionAssociations: onViewerRequest("DeepLinksFunction"),
  });
  const certificate = {
    AcmCertificateArn: certificateArn,
    SslSupportMethod: "sni-only",
    MinimumProtocolVersion: "TLSv1.2_2021",
  };
  return {
    Type: "AWS::CloudFront::Distribution",
    Properties: {
      DistributionConfig: {
        Enabled: true,
        Comment: ref("AWS::StackName"),
        HttpVersion: "http2and3",
        IPV6Enabled: true,
        Origins: origins,
        DefaultCacheBehavior: api,
        CacheBehaviors: [pages("/admin"), pages("/admin/*")],
        CustomErrorResponses: CACHED_ERRORS.map((ErrorCode) => ({ ErrorCode, ErrorCachingMinTTL: 0 })),
        ...(domain && { Aliases: [domain], ViewerCertificate: certificate }),
      },
    },
  };
}

function records({ domain, hostedZoneId }: StackParameters): Resources {
  const AliasTarget = { DNSName: attribute("Distribution", "DomainName"), HostedZoneId: CLOUDFRONT_ZONE };
  const record = (Type: string): Resource => ({
    Type: "AWS::Route53::RecordSet",
    Properties: { HostedZoneId: hostedZoneId, Name: domain, Type, AliasTarget },
  });
  return hostedZoneId ? { DomainRecord: record("A"), DomainRecordIpv6: record("AAAA") } : {};
}

/** The keys of the HTTP API's routes under /api that lead to functions of the application's own. */
export function otherRoutesIn(template: Template): string[] {
  return resourcesOfType(template, "AWS::ApiGatewayV2::Route")
    .filter(([, { Properties }]) => !/"HttpApiIntegration(Rest|Graphql)"/.test(JSON.stringify(Properties.Target)))
    .map(([, { Properties }]) => String(Properties.RouteKey))
    .filter((key) => /^\w+ \/(api\/|\{)/.test(key));
}

/** `origins` are the others that the pages may connect to. They may name resources, as inside a `sub`. */
export function site(
  parameters: StackParameters,
  origins: readonly string[] = [],
  otherRoutes: readonly string[] = [],
): Resources {
  return {
    EdgeSecret: generatedSecret("proves to the functions that a request came through CloudFront"),
    DeepLinksFunction: edgeFunction("links", DEEP_LINKS),
    NameViewerFunction: edgeFunction("viewer", nameViewer(otherRoutes)),
    PageHeaders: pageHeaders(origins),
    Distribution: distribution(parameters),
    ...records(parameters),
  };
}
