import ts from "typescript-eslint";

export default [
  ...ts.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ["**/*.ts"] })),
  { languageOptions: { parserOptions: { projectService: true } } },
];
