import { mount } from '../shared/mount.js';
import { Tracker } from './tracker.js';

// Large type: everything in Mantine is sized from this.
document.documentElement.style.fontSize = '118%';
mount(<Tracker />);
