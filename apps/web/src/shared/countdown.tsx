import { type ReactNode, useEffect, useState } from 'react';

/** The time left until a moment on this device's clock. */
export function Countdown({ until }: { until: number }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.ceil((until - now) / 1000);
  const left = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')} left`;
  return <span role="timer">{seconds > 0 ? left : 'Time is up'}</span>;
}
