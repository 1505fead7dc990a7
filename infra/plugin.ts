import { loadEnvironment } from "../engine/config/load-environment.js";
import { WORKER_VARIABLES } from "../engine/host/lambda/jobs/wake-up.js";
import { SetupError } from "../engine/model/errors.js";
import { planAddedFunctions, purposesOf, readAddedHandlers, surveyProject, workerKeyIn } from "./added-functions.js";
import { addAdvice } from "./advice.js";
import { beforeDeploy } from "./before-deploy.js";
import { unusedFeatures } from "./bundle/left-out.js";
import { packageFunctions } from "./bundle/package-functions.js";
import { readPages } from "./bundle/pages.js";
import { unusedSignIn } from "./bundle/unused-sign-in.js";
import { deployedOutputs, summaryOf } from "./deployed-stack.js";
import type { CommandOptions, Framework, Writers } from "./framework.js";
import { readParameters, type StackParameters } from "./parameters.js";
import { planSignIn } from "./sign-in.js";
import { configureFunctions } from "./stack/functions.js";
import { variablesIn } from "./stack/outputs.js";
import { planStack } from "./stack/plan.js";
import { completeStack } from "./stack/stack.js";

type Hook = (error?: unknown) => void | Promise<void>;

/** The Serverless plugin: name it as `haricot/serverless` under `plugins`. */
export default class HaricotPlugin {
  readonly hooks: Record<string, Hook>;
  private parameters?: StackParameters;
  private complete?: () => void;

  constructor(
    private readonly framework: Framework,
    private readonly options: CommandOptions,
    private readonly writers: Writers,
  ) {
    // osls has no bundler, and would take the key that switches off that of Serverless 4 for a mistake.
    const schema = framework.configSchemaHandler;
    if (!("defineBuildProperty" in schema)) schema.defineTopLevelProperty("build", { type: "object" });

    this.hooks = {
      "after:package:initialize": this.reporting(() => this.prepare()),
      "after:package:compileEvents": () => this.complete?.(),
      "before:aws:deploy:deploy:createStack": this.reporting(() => this.beforeDeploy()),
      "before:aws:info:gatherData": () => this.leaveOutAbsentWorker(),
      "after:aws:info:displayEndpoints": () => this.summarise(),
      "before:deploy:function:initialize": this.reporting(() => {
        throw new SetupError("Deploying one function would skip the migration. Run serverless deploy.");
      }),
      error: (error) => addAdvice(error, framework.service.provider.compiledCloudFormationTemplate),
    };
  }

  /** The framework prints its own kind of error without a stack. */
  private reporting(hook: Hook): Hook {
    return async () => {
      try {
        await hook();
      } catch (error) {
        throw error instanceof SetupError ? new this.framework.classes.Error(error.message, "HARICOT") : error;
      }
    };
  }

  private readonly warn = (text: string): void => this.writers.log.warning(text);

  /** Read on demand, so that invalid parameters do not prevent removing a stack. */
  private readParameters(): StackParameters {
    const { params, stages } = this.framework.configurationInput;
    const stage = this.framework.getProvider("aws").getStage();
    const file = { ...params?.default, ...stages?.default?.params, ...params?.[stage], ...stages?.[stage]?.params };
    return (this.parameters ??= readParameters({ file, commandLine: [this.options.param ?? []].flat() }, this.warn));
  }

  private async prepare(): Promise<void> {
    const { serviceDir, service } = this.framework;
    const env = loadEnvironment({ cwd: serviceDir, env: process.env });
    const base = planStack(this.readParameters(), env, this.warn);
    const [pages, survey] = await Promise.all([readPages(), surveyProject(this.framework)]);
    const withSignIn = planSignIn(base, service, survey.outline, env, this.warn);
    const plan = planAddedFunctions(withSignIn, service, survey, env, this.warn);
    configureFunctions(service.functions, plan);
    await packageFunctions(this.framework, plan.database, pages.files, this.warn, {
      purposes: purposesOf(survey.handlers),
      workerFiles: plan.mail?.files,
      unusedModules: [...unusedFeatures(survey.outline), ...unusedSignIn(survey.outline, plan)],
    });
    this.complete = () => completeStack(service, plan, pages.digest, this.warn);
  }

  private async beforeDeploy(): Promise<void> {
    const template = this.framework.service.provider.compiledCloudFormationTemplate;
    await beforeDeploy(this.framework.getProvider("aws"), template, this.readParameters(), this.writers.log);
  }

  /** `serverless info` lists the functions of serverless.yml, whether or not the stack has them. */
  private async leaveOutAbsentWorker(): Promise<void> {
    if (this.complete) return;
    const deployed = await deployedOutputs(this.framework.getProvider("aws"));
    if (!deployed || variablesIn(deployed)[WORKER_VARIABLES.functionArn]) return;
    // Code that does not compile is no reason to withhold the rest.
    const key = await readAddedHandlers(this.framework).then(workerKeyIn, () => undefined);
    if (key) delete this.framework.service.functions[key];
  }

  private async summarise(): Promise<void> {
    const provider = this.framework.getProvider("aws");
    const deployed = await deployedOutputs(provider);
    if (deployed?.SiteUrl) this.framework.addServiceOutputSection("haricot", summaryOf(deployed, provider.getRegion()));
  }
}
