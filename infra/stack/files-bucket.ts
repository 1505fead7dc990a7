import { TEMPORARY, TEMPORARY_DAYS } from "../../engine/storage/storage.js";
import type { StackParameters } from "../parameters.js";
import { PRIVATE_BUCKET, refusePlainHttp } from "./bucket.js";
import { allow, attribute, ref, type Resources, sub } from "./template.js";

/** For the pages' content security policy, in the form that `sub` takes. */
export const FILES_ORIGIN = "https://${FilesBucket.RegionalDomainName}";

export const FILES_VARIABLES = { FILES_BUCKET: ref("FilesBucket") };

export const FILES_STATEMENTS = [
  allow(["s3:GetObject", "s3:PutObject", "s3:DeleteObject", "s3:AbortMultipartUpload"], sub("${FilesBucket.Arn}/*")),
  // Without it, S3 returns 403 for a missing object, and not 404.
  allow(["s3:ListBucket"], attribute("FilesBucket", "Arn")),
];

/** Any origin: the signature in the address is the only credential, and a redirected request has the origin "null". */
export const FILES_CORS = {
  AllowedOrigins: ["*"],
  AllowedMethods: ["GET", "PUT"],
  AllowedHeaders: ["content-type", "if-none-match"],
  ExposedHeaders: ["Content-Disposition"],
  MaxAge: 7200,
};

/** It outlives the stack, as the cluster's last snapshot does. What is deleted stays for as long as the backups. */
export function filesBucket({ backupDays }: Pick<StackParameters, "backupDays">): Resources {
  const rules = [
    {
      Id: "leftovers",
      AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 },
      NoncurrentVersionExpiration: { NoncurrentDays: backupDays },
      ExpiredObjectDeleteMarker: true,
    },
    {
      Id: "temporary",
      Prefix: TEMPORARY,
      ExpirationInDays: TEMPORARY_DAYS,
      NoncurrentVersionExpiration: { NoncurrentDays: 1 },
    },
  ];
  return {
    FilesBucket: {
      Type: "AWS::S3::Bucket",
      DeletionPolicy: "RetainExceptOnCreate",
      UpdateReplacePolicy: "Retain",
      Properties: {
        ...PRIVATE_BUCKET,
        VersioningConfiguration: { Status: "Enabled" },
        CorsConfiguration: { CorsRules: [FILES_CORS] },
        LifecycleConfiguration: { Rules: rules.map((rule) => ({ ...rule, Status: "Enabled" })) },
      },
    },
    FilesBucketPolicy: {
      Type: "AWS::S3::BucketPolicy",
      Properties: {
        Bucket: ref("FilesBucket"),
        PolicyDocument: { Version: "2012-10-17", Statement: [refusePlainHttp("FilesBucket")] },
      },
    },
  };
}
