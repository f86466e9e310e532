import '@mantine/core/styles.css';
import './theme.css';
import {
  Alert,
  Container,
  createTheme,
  type CSSVariablesResolver,
  MantineProvider,
} from '@mantine/core';
import { Component, type ReactNode, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';

const theme = createTheme({
  colors: {
    door: [
      '#e9f6f2',
      '#d0ebe3',
      '#a3d7c8',
      '#72c1ab',
      '#49ab91',
      '#2a937a',
      '#177c66',
      '#0f6c59',
      '#0b5d4e',
      '#07453a',
    ],
  },
  primaryColor: 'door',
  primaryShade: 8,
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  headings: { fontWeight: '650' },
  components: { Card: { defaultProps: { withBorder: true, padding: 'lg' } } },
});

/** Mantine's own shades of these are too pale to read for many people. */
const readable: CSSVariablesResolver = () => ({
  variables: {},
  dark: {},
  light: {
    '--mantine-color-dimmed': '#56615d',
    '--mantine-color-placeholder': '#68736f',
    '--mantine-color-error': '#b42318',
    '--mantine-color-red-filled': '#b42318',
    '--mantine-color-red-text': '#b42318',
    '--mantine-color-red-outline': '#b42318',
    '--mantine-color-red-light-color': '#9c1c13',
    '--mantine-color-yellow-light-color': '#6f4a00',
    '--mantine-color-blue-light-color': '#14508c',
  },
});

class ErrorBoundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;
    return (
      <Container component="main" size="xs" py="xl">
        <Alert color="red" title="This page ran into a fault">
          Reload it to go on. Nothing that you had saved is lost.
        </Alert>
      </Container>
    );
  }
}

export function mount(page: ReactNode): void {
  const nonce = document.querySelector<HTMLElement>('meta[property=csp-nonce]')?.nonce ?? '';
  // The scroll lock behind Mantine's dialogs looks here for the nonce of the styles that it adds.
  Object.assign(globalThis, { __webpack_nonce__: nonce });
  createRoot(document.getElementById('root') ?? document.body).render(
    <StrictMode>
      <MantineProvider
        theme={theme}
        cssVariablesResolver={readable}
        forceColorScheme="light"
        getStyleNonce={() => nonce}
      >
        <ErrorBoundary>{page}</ErrorBoundary>
      </MantineProvider>
    </StrictMode>,
  );
}
