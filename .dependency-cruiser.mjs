// Part of `npm run lint`. ESLint's rules against circles pass over imports of types.
export default {
  forbidden: [{ name: 'no-circular', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    tsPreCompilationDeps: true,
    exclude: '(^|/)(node_modules|dist|generated)/',
  },
};
