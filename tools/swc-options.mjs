/** How the build and Jest turn TypeScript into JavaScript. It matches tsconfig.base.json. */
export const jsc = {
  target: 'es2024',
  parser: { syntax: 'typescript', decorators: true },
  transform: { legacyDecorator: true, decoratorMetadata: true, verbatimModuleSyntax: true },
};
