// The package has no types of its own.
declare module "saxen" {
  export class Parser {
    on(event: "openTag", handle: (name: string, attributes: () => Record<string, string>) => void): this;
    on(event: "closeTag" | "cdata" | "text", handle: (text: string) => void): this;
    write(xml: string): void;
    end(): void;
  }
}
