import js from "@eslint/js";

const globals = Object.fromEntries(["__dirname", "process", "Response"].map((name) => [name, "readonly"]));

export default [js.configs.recommended, { languageOptions: { globals } }];
