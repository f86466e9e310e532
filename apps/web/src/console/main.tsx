import { Frame } from '../shared/frame.js';
import { mount } from '../shared/mount.js';

mount(<Frame part="Console">{null}</Frame>);
