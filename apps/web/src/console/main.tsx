import './console.css';
import { mount } from '../shared/mount.js';
import { Gate } from './gate.js';

mount(<Gate />);
